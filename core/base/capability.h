#pragma once

#include <optional>
#include <stdexcept>
#include <string>

namespace stepscope {

/// Thrown when something is asked for that does not apply. The message is a sentence for the user.
struct DoesNotApply : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Why a capability is absent, as the end of a sentence: "the rule is not linear".
struct Lack {
    std::string reason;
};

/// A value, or the reason why there is none.
template <class T>
class Capability {
public:
    // Both convert, so that a function can return either.
    Capability(T value) : value_(std::move(value)) {}          // NOLINT(google-explicit-constructor)
    Capability(Lack lack) : whyNot_(std::move(lack.reason)) {} // NOLINT(google-explicit-constructor)

    explicit operator bool() const { return value_.has_value(); }
    /// Empty if it is present.
    [[nodiscard]] const std::string& whyNot() const { return whyNot_; }
    /// For another capability that is absent because this one is.
    [[nodiscard]] Lack lack() const { return {whyNot_}; }

    // Both throw DoesNotApply if it is absent.
    const T& operator*() const {
        if (!value_)
            throw DoesNotApply("This does not apply, since " + whyNot_ + ".");
        return *value_;
    }
    const T* operator->() const { return &**this; }

private:
    std::optional<T> value_;
    std::string whyNot_;
};

} // namespace stepscope
