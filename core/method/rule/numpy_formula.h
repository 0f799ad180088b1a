#pragma once

#include "core/method/rule/variables.h"

#include <map>

namespace stepscope::rules {

/// A part of a formula as Python code.
struct NumpyPiece {
    /// How tightly it holds together, from a conditional to a single name or call.
    enum class Grip { Choice, Comparison, Sum, Product, Sign, Power, Atom };

    std::string code;
    Grip grip = Grip::Atom;
    bool isVector = false;
    std::size_t identity = 0; ///< Pieces with the same one certainly have the same value.

    [[nodiscard]] std::string within(Grip needed) const { return grip < needed ? "(" + code + ")" : code; }
    /// NumPy cannot subtract truth values, so a comparison is made a number.
    [[nodiscard]] std::string asNumber(Grip needed) const {
        return grip == Grip::Comparison ? "(1.0*(" + code + "))" : within(needed);
    }
};

/// Prints a rule's formulas for NumPy, and keeps track of what its variables hold.
class NumpyPrinter {
public:
    /// Gets a call of grad, f, prox or prox_f as it would be printed, with its point. Returns what is to
    /// stand in its place.
    using CallHook = std::function<NumpyPiece(Operation, const NumpyPiece& call, const NumpyPiece& point)>;

    /// `defined` has every name that the rule sets or declares.
    NumpyPrinter(NameSet vectors, NameSet defined)
        : vectors_(std::move(vectors)), defined_(std::move(defined)) {}

    /// A name that Python accepts, and that the code round the rule does not use.
    static std::string nameFor(const std::string& name);

    /// The names in `constants` are printed as those pieces of code.
    NumpyPiece print(const Formula& formula, const CallHook& hook = {},
                     const std::map<std::string, std::string>& constants = {});
    /// The line that gives a variable this value.
    std::string assign(const std::string& name, const NumpyPiece& value);
    /// For a variable whose value is no longer known, as in a loop.
    void forget(const std::string& name) {
        identities_[name] = identityOf("#" + std::to_string(known_.size()));
    }

private:
    std::size_t identityOf(const std::string& key);
    NumpyPiece variable(const std::string& name);

    NameSet vectors_;
    NameSet defined_;
    std::map<std::string, std::size_t> known_;
    std::map<std::string, std::size_t> identities_;
};

/// Python code for a number.
std::string numpyNumber(double value);
/// Whatever the text holds, each of its lines stays a comment.
std::string asPythonComment(const std::string& text);

} // namespace stepscope::rules
