//===- ReduceWords.cpp - Any mix of reductions in one collective ----------===//
//
// They travel as one array of words under one operation, which commutes
// exactly, ties included.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Superstep.h"

namespace gm::rt {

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
static MPI_Datatype wordsType(size_t count) {
  if (types.empty())
    freeTypesAtEnd();
  if (types.size() <= count)
    types.resize(count + 1, MPI_DATATYPE_NULL);
  if (types[count] == MPI_DATATYPE_NULL) {
    MPI_Type_contiguous(static_cast<int>(count), MPI_INT64_T, &types[count]);
    MPI_Type_commit(&types[count]);
  }
  return types[count];
}

void allReduceWords(std::span<gm_word> words,
                    std::span<const ReductionPlan> plans) {
  static std::span<const ReductionPlan> running;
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
  running = plans;
  allReduceInPlace(words.data(), 1, wordsType(words.size()), op);
}

} // namespace gm::rt
