#include "core/theorem/periodic_energy.h"

#include <set>

namespace stepscope::theorem {
namespace {

// The unknowns grow like the square of the number of points, and a solution costs their cube.
constexpr std::size_t mostCallsForAllPairs = 14;
constexpr std::size_t mostPointsApart = 12;

std::string powerOfRate(std::size_t iterations) {
    return iterations == 0 ? "" : "\\rho^{" + std::to_string(2 * iterations) + "}";
}

} // namespace

PeriodicEnergy::PeriodicEnergy(RepeatingScheme scheme, EnergyClaim claim)
    : scheme_(std::move(scheme)), claim_(std::move(claim)), later_(scheme_.names.size()),
      first_(scheme_.start) {
    for (std::size_t n = 0; n < scheme_.period.size() + claim_.depth; ++n)
        later_.take(scheme_.pass(scheme_.opening.size() + n));
    for (std::size_t n = 0; n < scheme_.opening.size() + claim_.depth; ++n)
        first_.take(scheme_.pass(n));
    std::set<std::size_t> seen;
    for (std::size_t pass = 0; pass < claim_.depth; ++pass)
        for (std::size_t place = 0; place < later_.pass(pass).calls.size(); ++place)
            if (seen.insert(later_.pass(pass).calls[place]).second)
                calls_.emplace_back(pass, place);
    for (std::size_t i = 0; i < scheme_.names.size() + calls_.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j)
            terms_.push_back({system_.addUnknown(false), j, i});
    for (std::size_t call = 0; call < calls_.size(); ++call)
        terms_.push_back({system_.addUnknown(false), call});
    if (claim_.rate)
        claimRate(*claim_.rate);
    else
        claimFiniteSum();
}

bool PeriodicEnergy::boundsSum() const {
    return scheme_.period.size() * scheme_.stages() > mostPointsApart;
}

void PeriodicEnergy::addEnergy(Inequality& inequality, const Rational& factor, const Trail<Rational>& trail,
                               std::size_t pass) const {
    std::vector<Fractions> vectors = trail.pass(pass).vectors;
    std::vector<std::size_t> calls;
    for (const auto& [ahead, place] : calls_)
        vectors.push_back(trail.slope(calls.emplace_back(trail.pass(pass + ahead).calls[place])));
    for (const auto& [unknown, first, second] : terms_)
        inequality.parts[unknown].add(factor, second ? Form{{{1, vectors[first], vectors[*second]}}}
                                                     : Form::valueOf(calls[first]));
}

/// The sum of F − F* at the iterations from 1 on. f may be asked about any point, but r only about a prox.
Form PeriodicEnergy::gapsAlong(Trail<Rational>& trail, std::size_t iterations) {
    Form sum;
    for (std::size_t i = 1; i <= iterations; ++i) {
        sum.add(1, Form::valueOf(trail.callAt(trail.measured(i), false)));
        const std::size_t known = trail.calls().size();
        if (scheme_.term)
            sum.add(1, Form::valueOf(trail.callAt(trail.measured(i), true)));
        complete_ = complete_ && trail.calls().size() == known;
    }
    return sum;
}

void PeriodicEnergy::add(Inequality inequality, const Trail<Rational>& trail) {
    // The fall of V needs every pair that it can get. The other inequalities only decide how large K is.
    const bool falls = inequality.claim.ends_with("V^+") || !inequality.flat.empty();
    const std::size_t calls = trail.calls().size();
    const std::size_t apart = calls <= (falls ? mostCallsForAllPairs : mostCallsForAllPairs / 2) ? calls
                              : falls                                                            ? 3
                                                                                                 : 1;
    system_.add(std::move(inequality), trail, claim_.convexity, apart);
    ofPeriod_ += &trail == &later_ ? 1 : 0;
}

void PeriodicEnergy::claimRate(const Rational& rate) {
    const auto decay = [&rate](std::size_t iterations) {
        return wholePower(rate, 2 * static_cast<long>(iterations));
    };
    const std::size_t length = scheme_.period.size() * scheme_.stages();
    const std::size_t before = scheme_.opening.size() * scheme_.stages();
    Inequality sum{R"(V - \sum_{i=0}^{)" + std::to_string(length - 1) + R"(} \|p_i\|^2/\rho^{2i})"};
    for (std::size_t i = 0; i < length; ++i) {
        Inequality own{"V - \\|p_{" + std::to_string(i) + "}\\|^2" + (i == 0 ? "" : "/" + powerOfRate(i))};
        Inequality& above = boundsSum() ? sum : own;
        above.parts[Inequalities::one].add(-1 / decay(i), Form::squareOf(later_.measured(i)));
        if (boundsSum() && i + 1 < length)
            continue;
        addEnergy(above, 1, later_, 0);
        add(above, later_);
    }
    Inequality falls{powerOfRate(length) + " V - V^+"};
    addEnergy(falls, decay(length), later_, 0);
    addEnergy(falls, -1, later_, scheme_.period.size());
    add(falls, later_);
    for (std::size_t i = std::min<std::size_t>(before, 1); i <= before; ++i) {
        Inequality begins{"K" + powerOfRate(i) + "R^2 - " +
                          (i < before ? "\\|p_{" + std::to_string(i) + "}\\|^2" : "V_0")};
        begins.parts[Inequalities::constant].add(decay(i), Form::squareOf({{0, 1}}));
        if (i < before)
            begins.parts[Inequalities::one].add(-1, Form::squareOf(first_.measured(i)));
        else
            addEnergy(begins, -1, first_, scheme_.opening.size());
        add(begins, first_);
    }
}

void PeriodicEnergy::claimFiniteSum() {
    const auto gapsText = [this](std::size_t count) {
        const std::string value = scheme_.term ? "F" : "f";
        return count == 0   ? ""
               : count == 1 ? " - " + value + "(p_1)"
                            : " - \\sum_{i=1}^{" + std::to_string(count) + "} " + value + "(p_i)";
    };
    const std::size_t length = scheme_.period.size() * scheme_.stages();
    const std::size_t before = scheme_.opening.size() * scheme_.stages();
    Inequality above{"V"};
    addEnergy(above, 1, later_, 0);
    add(above, later_);
    // If the run is at rest at another minimiser, V does not fall.
    Inequality falls{.claim = "V - V^+" + gapsText(length), .flat = scheme_.rest};
    falls.parts[Inequalities::one].add(-1, gapsAlong(later_, length));
    addEnergy(falls, 1, later_, 0);
    addEnergy(falls, -1, later_, scheme_.period.size());
    add(falls, later_);
    Inequality begins{"KR^2 - V_0" + gapsText(before)};
    begins.parts[Inequalities::constant] = Form::squareOf({{0, 1}});
    begins.parts[Inequalities::one].add(-1, gapsAlong(first_, before));
    addEnergy(begins, -1, first_, scheme_.opening.size());
    add(begins, first_);
}

} // namespace stepscope::theorem
