//===- AllReduce.cpp - Scalars that all ranks agree on --------------------===//
//
// Any mix of reductions travels as one array of words under one operation. That
// operation commutes exactly, ties included, so every rank gets the same bits
// and replicated code stays in step.
//
//===----------------------------------------------------------------------===//

#include "Plan.h"
#include "State.h"

#include "gm/Runtime/Comm/Superstep.h"

using namespace gm::rt;

/// With more ranks, a message to each costs more than a tree of its own.
constexpr int kMostRanksToRide = 32;

void gm::rt::combine(Plan plan, const gm_word *from, gm_word *into) {
  size_t count = plan.size() / 2;
  for (size_t first = 0, end = 0; first < count; first = end) {
    for (end = first + 1; end < count && plan[2 * end] == GM_ANY;)
      ++end;
    auto kind = static_cast<gm_reduction>(plan[2 * first]);
    auto type = static_cast<gm_type>(plan[2 * first + 1]);
    gm_word mine = into[first], theirs = from[first];
    gm_word result = reduceWord(kind, type, mine, theirs);
    if (kind == GM_ADD || kind == GM_MUL) {
      into[first] = result;
      continue;
    }
    bool theirsWins = result != mine;
    bool mineWins = reduceWord(kind, type, theirs, mine) != theirs;
    if (theirsWins ||
        (!mineWins && std::lexicographical_compare(from + first, from + end,
                                                   into + first, into + end)))
      std::copy(from + first, from + end, into + first);
  }
}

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
  static Plan running;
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
  Window::synchronizeAll();
  allReduceInPlace(words, 1, wordsType(count), op);
  Window::synchronizeAll();
}

void gm_ride(gm_word *words, const uint8_t *plan, int32_t count) {
  Superstep &step = nextSuperstep;
  if (world.size > kMostRanksToRide)
    return step.onArrival([=] { gm_all_reduce(words, plan, count); });
  Window::synchronizeAll();
  for (int rank = 0; rank < world.size; ++rank)
    std::copy_n(words, count, step.addItems<gm_word>(rank, count));
  step.onArrival([=] {
    std::ranges::copy(nextSuperstep.takeItems<gm_word>(0), words);
    for (int rank = 1; rank < world.size; ++rank)
      combine({plan, 2 * static_cast<size_t>(count)},
              nextSuperstep.takeItems<gm_word>(rank).data(), words);
    Window::synchronizeAll();
  });
}

gm_word gm_broadcast_load(gm_property *handle, gm_word element) {
  // Only the owner knows that it is the owner, so the others contribute zeros.
  // The ranks meet even for NIL, since the compiler counts this as a barrier.
  const Property &property = unwrap(handle);
  int64_t index =
      element < 0 ? -1 : findOwned(property.graph, property.key, element);
  gm_word value =
      index < 0 ? 0 : loadWord(property.type, property.values, index);
  const uint8_t plan[] = {GM_ADD, GM_LONG};
  gm_all_reduce(&value, plan, 1);
  return value;
}
