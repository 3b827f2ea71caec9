// RUN: %opt %s

// expected-error @below {{expected a node or an edge, but found 'i32'}}
func.func private @f(!graph.property<i32, i32>)

// -----

// expected-error @below {{expected a scalar or a collection of scalars}}
func.func private @f(!graph.property<node, map<node, i32>>)

// -----

// expected-error @below {{expected a scalar or a collection of scalars, but found 'i8'}}
func.func private @f(!graph.pending<node, i8>)

// -----

// expected-error @below {{expected a scalar, but found '!graph.set<node>'}}
func.func private @f(!graph.map<node, set<node>>)

// -----

// expected-error @below {{expected a node or an edge, but found 'i64'}}
func.func private @f(!graph.set<i64>)

// -----

// expected-error @below {{expected a node or an edge, but found '!graph.string'}}
func.func private @f(!graph.order<string>)

// -----

// expected-error @below {{expected a scalar or a collection of scalars}}
func.func private @f(!graph.seq<seq<set<node>>>)

// -----

// expected-error @below {{expected a scalar or a collection of scalars}}
func.func private @f(!graph.range<graph>)

// -----

// expected-error @below {{expected a type}}
func.func private @f(!graph.set<vertex>)

// -----

// expected-error @below {{cannot reduce '!graph.node' by 'add'}}
func.func private @f(!graph.acc<add, node>)

// -----

// expected-error @below {{cannot reduce 'i1' by 'min'}}
func.func private @f(!graph.acc<min, i1>)

// -----

// expected-error @below {{cannot reduce 'i32' by 'or'}}
func.func private @f(!graph.acc<or, i32>)

// -----

// expected-error @below {{a reduction by 'add' cannot carry a payload}}
func.func private @f(!graph.acc<add, i32, node>)

// -----

// expected-error @below {{expected a scalar, but found}}
func.func private @f(!graph.acc<min, i32, set<node>>)
