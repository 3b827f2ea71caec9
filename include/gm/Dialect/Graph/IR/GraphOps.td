//===- GraphOps.td - All ops of the graph dialect -----------*- tablegen -*-===//

include "gm/Dialect/Graph/IR/GraphInterfaces.td"
include "gm/Dialect/Graph/IR/StructureOps.td"
include "gm/Dialect/Graph/IR/LoopOps.td"
include "gm/Dialect/Graph/IR/RaisedOps.td"
include "gm/Dialect/Graph/IR/PropertyOps.td"
include "gm/Dialect/Graph/IR/DerivedOps.td"
include "gm/Dialect/Graph/IR/VectorOps.td"
include "gm/Dialect/Graph/IR/CollectionOps.td"
include "gm/Dialect/Graph/IR/RelationOps.td"
include "gm/Dialect/Graph/IR/BuiltinOps.td"
include "gm/Dialect/Graph/IR/InfinityOps.td"
