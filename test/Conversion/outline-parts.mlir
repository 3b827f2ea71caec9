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

// The second part reads the slot through an address that the first computes.
// CHECK-LABEL: func.func @lent(
// CHECK: %[[SLOT:.*]] = llvm.alloca
// CHECK: %[[ADDRESS:.*]] = call @lent.part{{[0-9]+}}({{.*}}%[[SLOT]]
// CHECK: call @lent.part{{[0-9]+}}(%[[ADDRESS]]
func.func @lent(%x: i64) -> i64 {
  %two = llvm.mlir.constant(2 : i64) : i64
  %slot = llvm.alloca %two x i64 : (i64) -> !llvm.ptr
  %0 = arith.muli %x, %x : i64
  %address = llvm.getelementptr %slot[1] : (!llvm.ptr) -> !llvm.ptr, i64
  llvm.store %0, %address : i64, !llvm.ptr
  %1 = llvm.load %address : !llvm.ptr -> i64
  %2 = arith.addi %1, %x : i64
  %3 = arith.muli %2, %x : i64
  return %3 : i64
}

// CHECK: func.func private @long.part0({{.*}}no_inline
// CHECK-NEXT: arith.constant 1
// CHECK-NEXT: memref.alloca
// CHECK: func.func private @long.part1(
// CHECK-NEXT: arith.constant 1
