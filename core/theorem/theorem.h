#pragma once

#include "core/base/task.h"
#include "core/formula/formula.h"

#include <functional>
#include <memory>

// A theorem is an inequality with numbers in it, which holds at every iteration n ≥ 1 of a run, on every
// function of a class. Each comes with a proof that has been checked in exact arithmetic.
//
//   scheme.h            the method, as the theorems see it
//   descent.h           gradient descent, ISTA and the proximal point method
//   momentum.h          Nesterov's method, FISTA and OGM
//   periodic.h          any method whose weights are constant or repeat
//   power_bound.h       other two-step methods whose momentum tends to 1
namespace stepscope::theorem {

enum class Measure {
    Gap,      ///< F − F*.
    BestGap,  ///< The least gap so far.
    Distance, ///< ‖x − x*‖².
};

/// "gap", "best-gap" or "distance".
std::string measureKey(Measure measure);

/// One part of a written page. Its texts are LaTeX.
struct Passage {
    enum class Kind {
        Paragraph, ///< One text, with its mathematics between $ signs.
        Display,   ///< One formula on each line.
        Matrix,    ///< The rows, with & between their entries.
    };

    Kind kind = Kind::Paragraph;
    Texts lines;
};
using Page = std::vector<Passage>;

struct EnergyRecipe;

struct Theorem {
    Measure measure = Measure::Gap;
    std::string bound;    ///< A formula in n, L and R = ‖x₀ − x*‖. It may use theta(n).
    double convexity = 0; ///< The m/L that it assumes.
    bool term = false;
    std::string output;          ///< As in `Scheme`.
    std::optional<double> power; ///< Set if the gap is O(1/n^power).
    // These may first have to shorten the proof, which takes a moment.
    std::function<Page(const Task&)> proof;
    /// The code and the data of a Python script that checks the proof.
    std::function<std::string(const Task&)> script;
    std::function<EnergyRecipe(const Task&)> energy;

    [[nodiscard]] Formula parsedBound() const;
    /// The bound for this L and R, as a function of n.
    [[nodiscard]] std::function<double(double)> boundFor(double smoothness, double distance) const;
};
using TheoremPointer = std::shared_ptr<const Theorem>;

} // namespace stepscope::theorem
