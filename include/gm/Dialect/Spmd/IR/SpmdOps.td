//===- SpmdOps.td - All ops of the spmd dialect -------------*- tablegen -*-===//

include "gm/Dialect/Spmd/IR/SpmdBase.td"
include "gm/Dialect/Spmd/IR/RegionOps.td"
include "gm/Dialect/Spmd/IR/ContainerOps.td"
include "gm/Dialect/Spmd/IR/LocalOps.td"
include "gm/Dialect/Spmd/IR/RemoteOps.td"
include "gm/Dialect/Spmd/IR/RouteOps.td"
include "gm/Dialect/Spmd/IR/RowOps.td"
include "gm/Dialect/Spmd/IR/SweepOps.td"
include "gm/Dialect/Spmd/IR/VectorOps.td"
