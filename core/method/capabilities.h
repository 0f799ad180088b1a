#pragma once

#include "core/base/capability.h"
#include "core/method/iteration.h"
#include "core/method/method.h"
#include "core/method/state_space.h"

// What can be done with a method. For example, L-BFGS can only be run, while heavy ball is also linear and
// has "rows": the coefficients α and β of each iteration (see row.h). Code outside this folder asks for a
// capability, and never for the kind of method. `RunAnalyses` adds what depends on the run, such as its
// restart.
namespace stepscope {

struct LinearPass;

/// The method can be run.
struct Execution {
    using Start = std::function<std::unique_ptr<Iteration>(const Method&, const IterationSetup&)>;

    Start start;                            ///< Empty if the solver is to step through the rows.
    std::size_t vectors = 0;                ///< How many a run holds, if it has a `start`.
    std::size_t restartEvery = 0;           ///< 0 for never.
    std::shared_ptr<const History> history; ///< Null if the start fills it.
    std::size_t stages = 1;                 ///< How many gradients one pass takes.
    /// Takes the place of `start` under a term, for a method that says itself where the prox goes.
    Start startWithProx;
    bool linearWithProx = true; ///< Whether it is linear apart from any prox. It then has a proximal form.
    bool searchesLines = false; ///< Whether it compares values of f, and so needs exact ones.
    /// Set if it needs a `Calculus`: for what, such as "its implicit step". That rules out noise.
    std::string calculusFor{};
};

/// Each point is a combination of the start and the gradients, with weights that do not depend on f.
/// That is enough for the outlook and for the worst cases W and C.
struct Linearity {
    /// Set where the rows cannot stand for the method: there are none, they magnify rounding, or another
    /// vector is measured.
    std::optional<StateSpace> states;
    bool proportional = true; ///< Whether a multiplies every gradient's weight, and does nothing else.
    /// For a rule without a fixed restart, if its weights have formulas in n.
    std::shared_ptr<const LinearPass> pass{};
};

/// The method is a multistep method, so it has an order, roots and a stability region at each n.
struct MultistepForm {
    bool derived = false; ///< Whether the rows were worked out from a rule. Otherwise they define the method.
    std::size_t knownRows = std::numeric_limits<std::size_t>::max();
    /// For so many rows, the steps are the ticks of the method's own clock (see rule/derived_rows.h). 0 if
    /// they are the schedule's.
    std::size_t clockRows = 0;
    bool exact = true; ///< Whether running the rows gives the method's own points to rounding.
};

/// The rows can be worked out at any n and to many digits, so their limit as n → ∞ can be looked for.
struct FarRows {};

/// Each of the last three needs the one before it. The default values describe an explicit multistep method.
struct Capabilities {
    Capability<Execution> run = Execution();
    Capability<Linearity> linear = Linearity();
    Capability<MultistepForm> rows = MultistepForm();
    Capability<FarRows> limit = FarRows();
};

/// The capabilities of a method that is more than its rows: one that is given by code, restarts, or has a
/// history.
struct Procedure : Capabilities {
    /// For a method that can only be run.
    static Procedure onlyRun(Execution run, const Lack& why) { return {{std::move(run), why, why, why}}; }
};

/// The result lives as long as the method does.
const Capabilities& capabilitiesOf(const Method& method);

/// Whether the rows are the method's definition, so that it can be shown and edited as formulas.
bool isDefinedByRows(const Method& method);
/// Whether what is found at one a can be carried over to another.
bool scalesWithStep(const Method& method);
/// After how many iterations it restarts, whatever f is. 0 for never.
std::size_t restartPeriodOf(const Method& method);
/// How many gradients one pass takes. Each of them is an iteration, and has a row.
std::size_t stagesOf(const Method& method);
/// Whether a run asks for more than one gradient in each iteration.
bool usesCalculus(const Method& method);
/// Whether the vector that is measured is not the point of the gradient.
bool measuresOutput(const Method& method);

/// The recurrence of a method without rows. No analysis reads its rows. A caller of the library who asks
/// `Method::row` for one gets NaN.
Recurrence rowlessRecurrence(Procedure procedure);

} // namespace stepscope
