#pragma once

#include <stdexcept>

namespace ehlcore {

// Bad input is reported as std::invalid_argument.

/// The matrix is singular, or so close to it that no solution can be represented.
class SingularMatrixError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ehlcore
