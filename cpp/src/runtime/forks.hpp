#pragma once

namespace ehlcore {

/// Whether this thread came through a fork that was not prepared for. OpenMP may then wait forever
/// for the threads that it had kept for it.
bool may_have_lost_threads();

}  // namespace ehlcore
