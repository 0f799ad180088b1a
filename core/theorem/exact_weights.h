#pragma once

#include "core/theorem/exact_value.h"
#include "core/theorem/scheme.h"

namespace stepscope::theorem {

/// Works out weights without rounding, at an index n that is a number or a line in k. The constants in them
/// are taken as the fractions that they were most likely meant to be (see `rationalOf`). A function such as
/// exp of a constant has the value that a run computes.
class ExactWeights {
public:
    enum class Theta {
        Exact,
        AsRun, ///< Each θ_j is the fraction that a run has for it.
    };

    explicit ExactWeights(ExactValue index, Theta theta = Theta::Exact)
        : index_(std::move(index)), theta_(theta) {}

    /// Throws `NotExact`. The weight must outlive this object.
    ExactValue of(const Weight& weight);
    PassOf<ExactValue> of(const PassOf<Weight>& pass);
    /// Throws `NotExact` too if a weight depends on k.
    PassOf<Rational> constantsOf(const PassOf<Weight>& pass);
    Rationals constantsOf(const std::vector<Weight>& weights);

private:
    ExactValue valueOf(const Weight::Node& node);
    [[nodiscard]] ExactValue applied(Operation operation, const ExactValue& left,
                                     const ExactValue& right) const;

    ExactValue index_;
    Theta theta_;
    std::map<const Weight::Node*, ExactValue> known_;
};

/// A weight as a run computes it.
double weightInPass(const Weight& weight, double n);

} // namespace stepscope::theorem
