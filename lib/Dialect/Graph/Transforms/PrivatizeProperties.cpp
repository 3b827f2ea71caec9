//===- PrivatizeProperties.cpp - An iteration's own properties ------------===//

#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_PRIVATIZEPROPERTIES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static void reduceIntoMaps(Writer &b, UpdateOpInterface update,
                           const DenseMap<Value, Value> &maps) {
  Value key = update.getAccessKey(), map = maps.lookup(update.getProperty());
  if (update.getPayloadProperties().empty()) {
    b.make<UpdateOp>(update.getKind(), map, key, update.getUpdateValue());
    return;
  }
  Value current = b.make<GetOp>(map, key);
  b.ifThen(b.improves(update.getKind(), current, update.getUpdateValue()), [&] {
    for (auto [property, value] :
         llvm::zip(update.getProperties(), update.getValues())) {
      if (Value column = maps.lookup(property))
        b.make<UpdateOp>(Reduction::Any, column, key, value);
      else
        b.make<StoreOp>(property, key, value);
    }
  });
}

/// The collections go in a sequence, and a map says where each is.
static void privatizeTable(PropertyOp table) {
  PropertyType type = table.getType();
  Writer outside(table);
  Value places = outside.make<CollectionOp>(
      MapType::get(type.getKey(), outside.getI64Type()));
  Value elements = outside.make<CollectionOp>(SeqType::get(type.getValue()));
  Value empty = outside.make<CollectionOp>(type.getValue());
  for (Operation *user : llvm::to_vector(table->getUsers())) {
    Value key = cast<ElementOp>(user).getKey();
    Writer b(user);
    b.assertNotNil(key);
    b.ifThen(b.negate(b.make<ContainsOp>(places, key)), [&] {
      b.make<UpdateOp>(Reduction::Any, places, key, b.make<SizeOp>(elements));
      b.make<InsertOp>(End::Back, elements, empty);
    });
    user->replaceAllUsesWith(
        b.make<ItemOp>(elements, b.make<GetOp>(places, key)));
    user->erase();
  }
}

namespace {
struct PrivatizeProperties
    : graph::impl::PrivatizePropertiesBase<PrivatizeProperties> {
  void runOnOperation() override {
    auto properties = llvm::filter_to_vector(
        collect<PropertyOp>(getOperation()),
        [](PropertyOp op) -> bool { return getOutermostForeach(op); });
    DenseMap<Value, Value> maps;
    for (PropertyOp property : properties) {
      PropertyType type = property.getType();
      Remarks(*this).passed(property.getLoc(),
                            describe(property) + " is private to an iteration, "
                                                 "so it is a local map");
      if (isTable(type))
        privatizeTable(property);
      else
        maps[property] = Writer(property).make<CollectionOp>(
            MapType::get(type.getKey(), type.getValue()));
    }

    for (auto access : collect<AccessOpInterface>(getOperation())) {
      Value map = maps.lookup(access.getProperty());
      if (!map)
        continue;
      Writer b(access);
      b.assertNotNil(access.getAccessKey());
      if (auto update = dyn_cast<UpdateOpInterface>(*access))
        reduceIntoMaps(b, update, maps);
      else
        access->replaceAllUsesWith(b.make<GetOp>(map, access.getAccessKey()));
      access.erase();
    }

    for (PropertyOp property : properties) {
      if (!property->use_empty()) {
        property->user_begin()->emitError()
            << describe(property)
            << " is private to an iteration, so it cannot be the payload of a "
               "property that iterations share";
        return signalPassFailure();
      }
      property.erase();
    }
  }
};
} // namespace
