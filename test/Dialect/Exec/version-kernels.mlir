// RUN: %opt --version-kernels %s | FileCheck %s
// RUN: %opt --version-kernels=budget=3 %s | FileCheck %s --check-prefix=SPENT

module attributes {graph.stage = "runtime"} {

// SPENT-LABEL: @hot(
// SPENT: scf.for
// SPENT: scf.for
// SPENT-NEXT: scf.if

// The stack slot stays outside, and the test that guards more goes first.
// CHECK-LABEL: @hot(
// CHECK-SAME: %[[SMALL:[^:]*]]: i1, %[[LARGE:[^:]*]]: i1
// CHECK-NEXT: memref.alloca
// CHECK-NEXT: scf.if %[[LARGE]] {
// CHECK-NEXT:   scf.if %[[SMALL]] {
// CHECK-NEXT:     scf.for
// CHECK-NEXT:       scf.for
// CHECK-NEXT:         graph.print "small"
// CHECK-NEXT:         graph.print "yes"
// CHECK-NEXT:       }
// CHECK:        } else {
// CHECK-NEXT:     scf.for
// CHECK-NEXT:       scf.for
// CHECK-NEXT:         graph.print "yes"
// CHECK:      } else {
// CHECK-NEXT:   scf.if %[[SMALL]] {
// CHECK-NOT:    "yes"
func.func private @hot(%small: i1, %large: i1, %n: index) {
  %cell = memref.alloca() : memref<index>
  scf.for %i = %n to %n step %n {
    scf.for %j = %n to %n step %n {
      scf.if %small {
        graph.print "small"
      }
      scf.if %large {
        graph.print "yes"
      } else {
        memref.store %j, %cell[] : memref<index>
      }
    }
  }
  return
}

// A test of the outermost loop, one that varies, and one that few iterations make.
// CHECK-LABEL: @near_misses(
// CHECK-NEXT: scf.for
func.func private @near_misses(%flag: i1, %n: index) {
  scf.for %i = %n to %n step %n {
    scf.if %flag {
      graph.print "portion"
    }
    %first = arith.cmpi eq, %i, %n : index
    scf.for %j = %n to %n step %n {
      scf.if %first {
        scf.if %flag {
          graph.print "rare"
        }
      }
    }
  }
  return
}

// CHECK-LABEL: @cold(
// CHECK-NEXT: scf.for
func.func private @cold(%flag: i1, %n: index) attributes {passthrough = ["cold"]} {
  scf.for %i = %n to %n step %n {
    scf.for %j = %n to %n step %n {
      scf.if %flag {
        graph.print "yes"
      }
    }
  }
  return
}

}
