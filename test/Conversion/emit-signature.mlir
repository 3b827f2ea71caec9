// RUN: %opt --emit-signature %s | sed 's/\\22/"/g' | FileCheck %s

// CHECK: llvm.mlir.global external constant @gm_program_signature
// CHECK-SAME: "name":"main","parameters":[
// CHECK-SAME: {"name":"G","needs":["in_rows"],"type":{"kind":"graph","undirected":true}}
// CHECK-SAME: {"name":"p","read":true,"type":{"key":{"graph":0,"kind":"node"},"kind":"property","value":{"kind":"double"}},"written":false}
// CHECK-SAME: {"name":"arg2",
// CHECK-SAME: "results":[{"name":"return","type":{"kind":"long"}}]
// CHECK-SAME: "strings":["","hello"]
func.func @main(%g: !graph.graph {graph.name = "G", graph.undirected},
                %p: !graph.property<node, f64> {graph.name = "p", graph.access = "r"},
                %k: i64) -> i64 attributes {graph.entry} {
  %degrees = spmd.degrees in %g : <node, i32>
  %text = graph.string "hello"
  return %k : i64
}

// -----

// CHECK-NOT: gm_program_signature
func.func @no_entry() {
  return
}

// -----

func.func @first() attributes {graph.entry} {
  return
}
// expected-error @below {{only one function can be the entry}}
func.func @second() attributes {graph.entry} {
  return
}

// -----

// expected-error @below {{an executable cannot take a parameter of type 'index'}}
func.func @main(%i: index) attributes {graph.entry} {
  return
}

// -----

// expected-error @below {{an executable cannot return '!graph.set<node>'}}
func.func @main(%s: !graph.set<node>) -> !graph.set<node> attributes {graph.entry} {
  return %s : !graph.set<node>
}
