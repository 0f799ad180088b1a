#include "core/theorem/two_step.h"

#include "core/theorem/exact_weights.h"
#include "core/theorem/wording.h"

namespace stepscope::theorem {
namespace {

using ExactVector = InBasis<ExactValue>;

class RowCheck {
public:
    RowCheck(const Trail<ExactValue>& trail, const TwoStepClaim& claim) : trail_(trail), claim_(claim) {}

    /// For the row n, whose pass has this place in the trail. Before the start, y is the start and G is 0.
    [[nodiscard]] bool rowHolds(std::size_t pass, const ExactValue& n) const {
        const auto [momentum, older, newer] = claim_.row(n);
        ExactVector next = plusMultiple(pointOf(pass), 0 - newer, slopesOf(pass));
        if (pass > 0)
            next =
                plusMultiple(plusMultiple(next, momentum, plusMultiple(pointOf(pass), -1, pointOf(pass - 1))),
                             0 - older, slopesOf(pass - 1));
        return areSame(next, pointOf(pass + 1));
    }

    /// For the point that is measured after this pass.
    [[nodiscard]] bool measureHolds(std::size_t pass) const {
        if (!claim_.step)
            return areSame(trail_.measured(pass + 1), pointOf(pass + 1));
        const ExactVector moved = plusMultiple(pointOf(pass), Rational(-*claim_.step), slopesOf(pass));
        const std::vector<std::size_t>& calls = trail_.pass(pass).calls;
        return areSame(trail_.measured(pass + 1), moved) &&
               (calls.size() == 1 || areSame(trail_.calls()[calls.back()].point, moved));
    }

    [[nodiscard]] const ExactVector& pointOf(std::size_t pass) const {
        return trail_.calls()[trail_.pass(pass).calls.front()].point;
    }

private:
    [[nodiscard]] ExactVector slopesOf(std::size_t pass) const {
        ExactVector sum;
        for (const std::size_t call : trail_.pass(pass).calls)
            sum = plusMultiple(sum, 1, trail_.slope(call));
        return sum;
    }

    const Trail<ExactValue>& trail_;
    const TwoStepClaim& claim_;
};

/// Some rules carry a vector that follows from the others. That shows only after one more pass, so the trail
/// is taken one pass further if the shorter one does not do.
bool laterRowsHold(const Scheme& scheme, const TwoStepClaim& claim) {
    Trail<ExactValue> trail(scheme.pass.inputs);
    const RowCheck check(trail, claim);
    for (int pass = firstRegularPass; pass <= latestFirstRow + 1; ++pass) {
        trail.take(ExactWeights(ExactValue::line(1, pass)).of(scheme.pass));
        const auto place = static_cast<std::size_t>(pass - firstRegularPass);
        if (place >= 2 && check.measureHolds(place - 1) &&
            check.rowHolds(place - 1, ExactValue::line(1, pass - 1)))
            return true;
    }
    return false;
}

bool firstRowsHold(const Scheme& scheme, const TwoStepClaim& claim) {
    const Rationals start = ExactWeights(0).constantsOf(scheme.start);
    Trail<ExactValue> trail(std::vector<ExactValue>(start.begin(), start.end()));
    const RowCheck check(trail, claim);
    trail.take(ExactWeights(0).of(scheme.pass));
    for (int n = 0; n < latestFirstRow; ++n) {
        trail.take(ExactWeights(n + 1).of(scheme.pass));
        if (const auto pass = static_cast<std::size_t>(n);
            !check.measureHolds(pass) || !check.rowHolds(pass, n))
            return false;
    }
    return areSame(check.pointOf(0), {{0, 1}});
}

} // namespace

bool followsRows(const Scheme& scheme, const TwoStepClaim& claim) {
    const std::vector<CallKind>& kinds = scheme.pass.kinds;
    if (scheme.restart > 0 || (kinds != std::vector{CallKind::Gradient} &&
                               !(claim.step && kinds == std::vector{CallKind::Gradient, CallKind::Prox})))
        return false;
    try {
        return laterRowsHold(scheme, claim) && (!claim.fromStart || firstRowsHold(scheme, claim));
    } catch (const NotExact&) {
        return false;
    }
}

std::vector<std::pair<std::string, std::string>> dataOfFormulas(const Scheme& scheme) {
    const auto written = [&scheme](const ExactValue& n) {
        return ExactWeights(n).of(scheme.pass).converted([](const ExactValue& weight) {
            return weight.formula(firstRegularPass);
        });
    };
    std::vector<PassOf<std::string>> first;
    first.reserve(firstRegularPass);
    for (int n = 0; n < firstRegularPass; ++n)
        first.push_back(written(n));
    return {{"start", jsonOfNumbers(ExactWeights(0).constantsOf(scheme.start))},
            {"first passes", jsonOfPasses(first)},
            {"pass n", jsonOfPasses(std::vector{written(ExactValue::line(1, firstRegularPass))})}};
}

} // namespace stepscope::theorem
