#pragma once

#include "core/method/rule/statements.h"

#include <optional>

// An update rule, compiled to two lists of instructions: `before` runs once, and `pass` is the body of the
// loop. Each register holds a number or a vector. Outside of loops, it is written by only one instruction.
// For example, the pass of x = x - a*grad(x) is a `Gradient` and a `Combine`, and x is a `Carried` vector.
namespace stepscope::rules {

using Register = std::uint32_t;

/// The registers that are filled from outside.
namespace given {
inline constexpr Register n = 0;
inline constexpr Register h = 1;
inline constexpr Register firstH = 2; ///< h as `before` sees it.
inline constexpr Register a = 3;
inline constexpr Register iterations = 4;
inline constexpr Register smoothness = 5;
inline constexpr Register convexity = 6;
inline constexpr Register minimum = 7;
inline constexpr Register start = 8; ///< The one vector among them.
inline constexpr Register count = 9;
} // namespace given

struct Instruction {
    enum class Kind : std::uint8_t {
        Constant, ///< The program's constant at `index`.
        Apply,    ///< `operation` on two numbers, or for `If` on three, with the condition last.
        Lookup,   ///< In the list at `index`.
        Theta,
        // From here on, they read or write vectors.
        Dot,
        Fill,
        Componentwise, ///< As `Apply`.
        Pick,          ///< One of two vectors, by a number that comes last.
        /// A weighted sum of vectors. The inputs are pairs of a weight and a vector. The first vector is the
        /// base, and the next `index` vectors enter as their difference from it: see `kernels::combine`.
        Combine,
        Gradient,
        Value, ///< f at the point of the gradient that is its input.
        Prox,  ///< Of a vector, with a number as its step.
        // These run a loop: `Loop`, its condition, `Test`, its body, a `Store` for each variable, and
        // `EndLoop`.
        Copy,
        Store, ///< Overwrites its result, which a `Copy` has made before the loop, with its input.
        Loop,  ///< The next `index` instructions belong to it.
        Test,  ///< Leaves the loop if its input is 0.
        EndLoop,
        /// Asks the `Calculus` for `operation`: a value, a gradient in a loop, or one of the functions from
        /// `ProxF` on.
        Question,
    };

    Kind kind = Kind::Constant;
    Operation operation = Operation::Number;
    std::vector<Register> inputs;
    std::size_t index = 0;
    Register result = 0;
    int line = 0; ///< In the user's `rule`. 0 for `before`.

    [[nodiscard]] bool onNumbers() const { return kind <= Kind::Theta; }
};

/// A variable that one pass hands to the next.
struct Carried {
    std::string name;
    Register now = 0;
    Register first = 0; ///< Its value after `before`.
    Register next = 0;
};

struct Program {
    std::vector<Instruction> before; ///< With all that is the same in every pass.
    std::vector<Instruction> pass;
    std::vector<Carried> numbers;
    std::vector<Carried> vectors;
    std::vector<bool> isVector;
    std::vector<bool> varies; ///< From pass to pass.
    std::vector<FormulaNode> constants;
    std::vector<Vector> lists;
    std::optional<std::size_t> output; ///< Among the vectors.
    /// Where the pass takes its gradients. Each begins a stage, which counts as one iteration.
    std::vector<std::size_t> gradients;
    /// For each stage, the vectors that it starts with. All lists are equally long, and have the output in
    /// the same place. Places that a stage does not need are empty.
    std::vector<std::vector<std::optional<Register>>> states;
    std::string missingStart;             ///< As in its rule.
    std::optional<Register> watched;      ///< A number that the user wants to see, at the end of a pass.
    std::optional<Register> implicitStep; ///< With `Solves::AsGradients`, the t of prox_f(v, t).

    /// Drops all that has no bearing on a gradient's point or the output, and finds the stages.
    void finish();
    [[nodiscard]] std::size_t stages() const { return gradients.size(); }
    /// The instructions after the gradient of a stage, up to the next gradient or the end of the pass.
    [[nodiscard]] std::span<const Instruction> after(std::size_t stage) const;
    [[nodiscard]] bool has(Instruction::Kind kind) const;
    [[nodiscard]] bool reads(Register source) const;
    /// Whether it is the constant 0.
    [[nodiscard]] bool isZero(Register number) const;
    /// Whether vectors are only added, and scaled by numbers that depend on no vector.
    [[nodiscard]] bool isLinear() const;
    /// Whether the pass has one gradient and one prox_f, and takes that gradient where the last prox_f ended.
    [[nodiscard]] bool solvesForNextGradient() const;
    /// Whether multiplying a by any factor does just what multiplying the gradients would.
    [[nodiscard]] bool isProportional() const;
};

inline constexpr std::size_t mostGradients = 16;
/// Of one loop. Halving 1 takes about a thousand rounds to reach 0.
inline constexpr std::size_t mostRounds = 10'000;

/// What a call of prox does.
enum class ProxCalls {
    Skipped, ///< There is no term, so prox(v, t) is v.
    Made,    ///< The output is then the last prox, unless the rule names another.
};

/// What a call of prox_f does.
enum class Solves {
    Made,
    /// For the analyses of a rule that `solvesForNextGradient`. With g for the gradient at the solution,
    /// prox_f(z, t) is z − t·g. So the rule is treated as an explicit one that gets g as its "gradient at z",
    /// and remembers it for the grad of the next pass in the carried vector `keptGradient`.
    AsGradients,
};
inline constexpr std::string_view keptGradient = "kept gradient";

struct Compilation {
    ProxCalls prox = ProxCalls::Skipped;
    Solves solves = Solves::Made;
    std::string watched{}; ///< See `Program::watched`. Any other name than that of a number is ignored.
};

/// Throws an input error with the key, line and column.
Program compile(const Rule& rule, const Compilation& how = {});

} // namespace stepscope::rules
