// RUN: %opt --outline-parts=part-size=3 %s | FileCheck %s

// CHECK-LABEL: func.func @long(
// CHECK-SAME: %[[X:[^:]*]]: i32
// CHECK-NOT: memref.alloca
// CHECK: %[[FIRST:.*]] = call @long.part0(%[[X]])
// CHECK-NEXT: %[[SECOND:.*]] = call @long.part1(%[[FIRST]], %[[X]])
// CHECK-NEXT: return %[[SECOND]]
func.func @long(%x: i32) -> i32 {
  %cell = memref.alloca() : memref<i32>
  %one = arith.constant 1 : i32
  %0 = arith.addi %x, %one : i32
  memref.store %0, %cell[] : memref<i32>
  %1 = arith.muli %0, %0 : i32
  // The first part goes on to here, so that it has the slot to itself.
  %2 = memref.load %cell[] : memref<i32>
  %3 = arith.addi %2, %one : i32
  %4 = arith.muli %3, %x : i32
  return %4 : i32
}

// CHECK-LABEL: func.func @short(
// CHECK-NOT: call
func.func @short(%x: i32) -> i32 {
  %0 = arith.muli %x, %x : i32
  return %0 : i32
}

// CHECK: func.func private @long.part0({{.*}}no_inline
// CHECK-NEXT: arith.constant 1
// CHECK-NEXT: memref.alloca
// CHECK: func.func private @long.part1(
// CHECK-NEXT: arith.constant 1
