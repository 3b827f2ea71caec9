//===- AllReduce.cpp - Scalars that all ranks agree on --------------------===//
//
// Any mix of reductions travels as one array of words under one operation. That
// operation commutes exactly, ties included, so every rank gets the same bits
// and replicated code stays in step.
//
//===----------------------------------------------------------------------===//

#include "../Storage/Property.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Comm/Windows.h"
#include "gm/Runtime/Support/Reductions.h"

using namespace gm::rt;

/// A reduction can be piggybacked on a superstep: each rank sends its words to
/// all others. With more ranks than this, a separate all-reduce costs less.
constexpr int kMostRanksToPiggyback = 32;

/// By their number of words.
static std::vector<MPI_Datatype> types;

/// MPICH warns of any that is left. MPI deletes the attributes of
/// `MPI_COMM_SELF` as it starts to finalise.
static void freeTypesAtEnd() {
  auto freeAll = [](MPI_Comm, int, void *, void *) -> int {
    for (MPI_Datatype &type : types)
      if (type != MPI_DATATYPE_NULL)
        MPI_Type_free(&type);
    return MPI_SUCCESS;
  };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, freeAll, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
}

/// A type for all the words at once, so that MPI never splits them.
static MPI_Datatype wordsType(int32_t count) {
  if (types.empty())
    freeTypesAtEnd();
  if (types.size() <= static_cast<size_t>(count))
    types.resize(count + 1, MPI_DATATYPE_NULL);
  if (types[count] == MPI_DATATYPE_NULL) {
    MPI_Type_contiguous(count, MPI_INT64_T, &types[count]);
    MPI_Type_commit(&types[count]);
  }
  return types[count];
}

void gm_all_reduce(gm_word *words, const uint8_t *plan, int32_t count) {
  static ReductionPlan running;
  static MPI_Op op = [] {
    MPI_Op made = MPI_OP_NULL;
    MPI_Op_create(
        [](void *from, void *into, int *length, MPI_Datatype *) {
          if (*length != 0)
            combine(running, static_cast<gm_word *>(from),
                    static_cast<gm_word *>(into));
        },
        /*commute=*/1, &made);
    return made;
  }();
  running = {plan, 2 * static_cast<size_t>(count)};
  synchronizeWindows();
  allReduceInPlace(words, 1, wordsType(count), op);
  synchronizeWindows();
}

void gm_ride(gm_word *words, const uint8_t *plan, int32_t count) {
  Superstep &step = nextSuperstep;
  if (world.size > kMostRanksToPiggyback)
    return step.onArrival([=] { gm_all_reduce(words, plan, count); });
  synchronizeWindows();
  for (int rank = 0; rank < world.size; ++rank)
    std::copy_n(words, count, step.addItems<gm_word>(rank, count));
  step.onArrival([=] {
    std::ranges::copy(nextSuperstep.takeItems<gm_word>(0), words);
    for (int rank = 1; rank < world.size; ++rank)
      combine({plan, 2 * static_cast<size_t>(count)},
              nextSuperstep.takeItems<gm_word>(rank).data(), words);
    synchronizeWindows();
  });
}

gm_word gm_broadcast_load(gm_property *handle, gm_word element) {
  // Only the owner knows that it is the owner, so the others contribute zeros.
  // The ranks meet even for NIL, since the compiler counts this as a barrier.
  const Property &property = unwrap(handle);
  int64_t index =
      element < 0 ? -1 : property.graph.ownedIndex(property.key, element);
  gm_word value =
      index < 0 ? 0 : loadWord(property.type, property.values, index);
  const uint8_t plan[] = {GM_ADD, GM_LONG};
  gm_all_reduce(&value, plan, 1);
  return value;
}
