//===- Session.cpp - An application's communicator ------------------------===//

#include "State.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/StopABI.h"

namespace gm::rt {

constexpr const char *kWrongThread =
    "error: only the thread that initialised MPI may use a session, unless MPI "
    "has granted MPI_THREAD_SERIALIZED";

static std::weak_ptr<SessionState> openSession;

std::shared_ptr<SessionState> currentSession() { return openSession.lock(); }

SessionState::~SessionState() {
  if (isMpiRunning())
    MPI_Comm_free(&world.comm);
  world.comm = MPI_COMM_NULL;
  world.threads = 1;
}

Status guarded(const std::function<void()> &work) {
  if (world.comm == MPI_COMM_NULL || !isMpiRunning())
    return Error{"error: there is no open session"};
  if (!mayCallMpi())
    return Error{kWrongThread};
  Status status = Success{};
  world.sharesFailures = true;
  try {
    try {
      work();
      meetFailures();
    } catch (const SharedError &error) {
      status = Error{error.line()};
    } catch (const std::exception &error) {
      abortRun(lineFor(error));
    }
  } catch (const RunFailure &failure) {
    status = Error{failure.line};
    // They may hold half a round, with callbacks into what has been unwound.
    nextSuperstep = {};
    extraSuperstep = {};
  }
  world.sharesFailures = false;
  gm_stop_reasons = 0;
  return status;
}

void requireAlike(const std::string &bytes, const char *what) {
  std::vector<size_t> hashes = allGather(std::hash<std::string>()(bytes));
  if (std::count(hashes.begin(), hashes.end(), hashes[0]) != world.size)
    throw SharedError(concat("the ranks disagree on ", what));
}

} // namespace gm::rt

namespace gm {

void prepareEnvironment() { rt::chooseMpiSettings(); }

void interrupt() { gm_stop_reasons |= GM_INTERRUPTED; }

Result<Session> Session::open(MPI_Comm communicator, SessionOptions options) {
  if (!rt::isMpiRunning())
    return Error{"error: a session needs MPI to be initialised"};
  if (!rt::mayCallMpi())
    return Error{rt::kWrongThread};
  int isInter = 0;
  if (communicator != MPI_COMM_NULL)
    MPI_Comm_test_inter(communicator, &isInter);
  if (communicator == MPI_COMM_NULL || isInter)
    return Error{"error: a session needs an intracommunicator"};
  int isBusy = rt::world.comm != MPI_COMM_NULL;
  MPI_Allreduce(MPI_IN_PLACE, &isBusy, 1, MPI_INT, MPI_MAX, communicator);
  if (isBusy)
    return Error{"error: another session, or one of its graphs, is still open"};
  rt::joinWorld(communicator);
  Session session;
  rt::openSession = session.state = std::make_shared<rt::SessionState>();
  session.state->options = options;
  Status status = rt::guarded([&] {
    rt::requireAlike(std::to_string(options.threads), "the number of threads");
    if (options.threads < 0)
      throw rt::SharedError("the number of threads is negative");
    rt::useThreads(options.threads);
  });
  if (!status)
    return status.error();
  return session;
}

SessionOptions &Session::options() { return state->options; }

} // namespace gm
