#include "core/theorem/periodic.h"

#include "core/base/lazy.h"
#include "core/formula/latex.h"
#include "core/kernels/kernels.h"
#include "core/theorem/certificate_page.h"
#include "core/theorem/certificate_search.h"
#include "core/theorem/energy.h"
#include "core/theorem/periodic_energy.h"

namespace stepscope::theorem {
namespace {

/// An energy that reads more passes proves more, but is longer and slower to find.
std::size_t deepestEnergyFor(const RepeatingScheme& scheme) {
    const std::size_t calls = scheme.period.front().kinds.size();
    return calls > 4 || calls * scheme.period.size() > 12 ? 1 : calls > 2 ? 2 : 3;
}

/// The wider class has a short number for its m/L, and the theorem for it covers the narrower one.
Rational shortConvexity(double convexity) {
    return convexity > 0.9 ? rationalOf(convexity)
                           : withDigits(rationalOf(convexity), pageDigits, Rounding::Down);
}

/// A certificate with all that is made from it.
class PeriodicProof {
public:
    PeriodicProof(PeriodicEnergy energy, Rationals certificate)
        : energy_(std::move(energy)), certificate_(std::move(certificate)) {}

    [[nodiscard]] Page page(const Task& task) const {
        const auto& [certificate, digits] = shortOne(task);
        const RepeatingScheme& scheme = energy_.scheme();
        const auto& rate = energy_.claim().rate;
        Figures figures(std::max(digits, pageDigits));
        Texts names;
        std::ranges::transform(scheme.names, std::back_inserter(names), latexOfName);
        const TrailWriter later(energy_.later(), names, names, figures);
        const TrailWriter first(energy_.first(), {"p_0"}, names, figures);
        Page page;
        later.introduce(page, energy_.claim().convexity, scheme.term);
        page.push_back(paragraph(periodSentences(later, names)));
        page.push_back(
            paragraph("Take the energy $V = " + energyText(later, certificate, figures) +
                      "$, and let $V^+$ be the same one " + unit() +
                      " later. With $K = " + figures.of(certificate[Inequalities::constant]) + "$" +
                      (rate ? " and $\\rho = " + formulaOfNumber(*rate) + "$" : "") +
                      ", expanding gives the lines below. No right side is ever negative: its matrix is "
                      "positive definite, and its other terms have positive factors."));
        for (std::size_t i = 0; const Inequality& inequality : energy_.system()->all) {
            if (i == energy_.inequalitiesOfPeriod())
                page.push_back(paragraph(openingSentences(first, names)));
            (i++ < energy_.inequalitiesOfPeriod() ? later : first).write(page, inequality, certificate);
        }
        page.push_back(paragraph(
            rate
                ? R"(So $V$ shrinks by the factor $\rho^2$ for each iteration, and $\|p_n\|^2 \le K\rho^{2n}R^2$.)"
                : "Adding these up, the gaps from iteration $1$ on have a sum of at most $KR^2$."));
        figures.confess(page);
        return page;
    }

    [[nodiscard]] std::string script(const Task& task) const {
        const Rationals& certificate = shortOne(task).values;
        const RepeatingScheme& scheme = energy_.scheme();
        Texts terms;
        for (const auto& [unknown, first, second] : energy_.terms())
            if (certificate[unknown] != 0)
                terms.push_back("\n  " + jsonList({std::to_string(first),
                                                   second ? std::to_string(*second) : jsonText("value"),
                                                   jsonOfNumber(certificate[unknown])}));
        Texts calls;
        for (const auto& [pass, place] : energy_.calls())
            calls.push_back(jsonList({std::to_string(pass), std::to_string(place)}));
        Texts multipliers;
        for (const Inequality& inequality : energy_.system()->all)
            multipliers.push_back(jsonOfMultipliers(inequality, certificate));
        return scriptFrom({"forms", "energy"}, {{"start", jsonOfNumbers(scheme.start)},
                                                {"first passes", jsonOfPasses(scheme.opening)},
                                                {"period", jsonOfPasses(scheme.period)},
                                                {"m", jsonOfNumber(energy_.claim().convexity)},
                                                {"rho", jsonOfNumber(energy_.claim().rate.value_or(1))},
                                                {"K", jsonOfNumber(certificate[Inequalities::constant])},
                                                {"depth", std::to_string(energy_.claim().depth)},
                                                {"sum of a period", energy_.boundsSum() ? "true" : "false"},
                                                {"calls of V", jsonList(calls)},
                                                {"terms of V", jsonList(terms)},
                                                {"multipliers", jsonList(multipliers)}});
    }

    [[nodiscard]] EnergyRecipe recipe(const Task& task) const {
        const auto rough = [](const Rational& value) { return nearestDouble(value); };
        const RepeatingScheme& scheme = energy_.scheme();
        std::vector<PassOf<double>> passes;
        for (std::size_t n = 0; n < scheme.opening.size() + scheme.period.size(); ++n)
            passes.push_back(scheme.pass(n).converted(rough));
        const std::size_t from = scheme.opening.size();
        const std::size_t length = scheme.period.size();
        EnergyRecipe recipe{
            .pass = [=](std::size_t n) { return passes[n < from ? n : from + ((n - from) % length)]; },
            .depth = energy_.claim().depth};
        std::ranges::transform(scheme.start, std::back_inserter(recipe.start), rough);
        Vector weights;
        std::ranges::transform(shortOne(task).values, std::back_inserter(weights), rough);
        recipe.value = [=, terms = energy_.terms(), calls = energy_.calls()](
                           std::size_t n, const std::deque<RunPass>& ahead, const EnergyRecipe::Gap&) {
            std::vector<std::span<const double>> vectors(ahead.front().vectors.begin(),
                                                         ahead.front().vectors.end());
            for (const auto& [pass, place] : calls)
                vectors.emplace_back(ahead[pass].slopes[place]);
            double sum = n >= from && (n - from) % length == 0 ? 0 : notANumber;
            for (const auto& [unknown, first, second] : terms)
                if (weights[unknown] != 0 && !std::isnan(sum))
                    sum +=
                        weights[unknown] * (second ? kernels::dot(vectors[first], vectors[*second])
                                                   : ahead[calls[first].first].values[calls[first].second]);
            return sum;
        };
        return recipe;
    }

private:
    [[nodiscard]] const ShortCertificate& shortOne(const Task& task) const {
        return short_.get(task, [&] { return shortened(*energy_.system(), certificate_, task); });
    }

    [[nodiscard]] std::string unit() const { return energy_.scheme().period.size() == 1 ? "pass" : "period"; }

    [[nodiscard]] std::string periodSentences(const TrailWriter& writer, const Texts& names) const {
        const RepeatingScheme& scheme = energy_.scheme();
        const std::size_t length = scheme.period.size();
        Texts equations = writer.pointEquations();
        const std::size_t firstMeasured = energy_.claim().rate ? 0 : 1;
        for (std::size_t i = firstMeasured; i < firstMeasured + (length * scheme.stages()); ++i)
            equations.push_back(
                writer.equation("p_{" + std::to_string(i) + "}", energy_.later().measured(i)));
        Texts next;
        for (std::size_t i = 0; i < names.size(); ++i)
            next.push_back(writer.equation(names[i] + "^+", energy_.later().pass(length).vectors[i]));
        return (scheme.opening.empty()
                    ? "The weights "
                    : "From pass $" + std::to_string(scheme.opening.size()) + "$ on, the weights ") +
               (length == 1 ? "are constant. " : "repeat after $" + std::to_string(length) + "$ passes. ") +
               "Take any " + unit() + ". It starts with $" + joined(names, ", ") +
               "$, and for now we count iterations from there. Then " + joined(equations, ", ") +
               ". The next " + unit() + " starts with " + joined(next, ", ") + ".";
    }

    [[nodiscard]] std::string openingSentences(const TrailWriter& writer, const Texts& names) const {
        const RepeatingScheme& scheme = energy_.scheme();
        Texts equations = writer.pointEquations();
        for (std::size_t i = 1;
             i < (scheme.opening.size() * scheme.stages()) + (energy_.claim().rate ? 0 : 1); ++i)
            equations.push_back(
                writer.equation("p_{" + std::to_string(i) + "}", energy_.first().measured(i)));
        Texts vectors;
        for (std::size_t i = 0; i < names.size(); ++i)
            vectors.push_back(
                writer.equation(names[i], energy_.first().pass(scheme.opening.size()).vectors[i]));
        return "For the first passes, count from the start $p_0$ of the run again. Then " +
               joined(equations, ", ") + ". Let $V_0$ be the first energy. It belongs to pass $" +
               std::to_string(scheme.opening.size()) + "$, which starts with " + joined(vectors, ", ") + ".";
    }

    std::string energyText(const TrailWriter& writer, const Rationals& certificate, Figures& figures) const {
        const std::size_t own = energy_.scheme().names.size();
        const auto callOf = [this](std::size_t index) {
            return energy_.later().pass(energy_.calls()[index].first).calls[energy_.calls()[index].second];
        };
        const auto nameOf = [&](std::size_t i) {
            return i < own ? writer.nameInBasis(i) : writer.slopeOf(callOf(i - own));
        };
        std::vector<std::pair<Rational, std::string>> terms;
        for (const auto& [unknown, first, second] : energy_.terms())
            terms.emplace_back(certificate[unknown], !second            ? writer.valueOf(callOf(first))
                                                     : first == *second ? "\\|" + nameOf(first) + "\\|^2"
                                                                        : "\\langle " + nameOf(first) + ", " +
                                                                              nameOf(*second) + "\\rangle");
        return figures.sum(terms);
    }

    PeriodicEnergy energy_;
    Rationals certificate_;
    Lazy<ShortCertificate> short_;
};

/// A rate very near 1 has an energy whose sizes differ too much for the solver. One for a slower rate is
/// easier to find, and shows it those sizes.
Rationals easierCertificate(const RepeatingScheme& scheme, EnergyClaim claim, const Task& task) {
    if (!claim.rate || *claim.rate < Rational(98, 100))
        return {};
    const Rational gain = 1 - *claim.rate;
    Rationals near;
    for (const int tenths : {1, 6, 9}) {
        claim.rate = 1 - (gain * tenths / 10);
        near = anyCertificate(*PeriodicEnergy(scheme, claim).system(), near, task).value_or(near);
    }
    return near;
}

TheoremPointer periodicTheorem(const RepeatingScheme& scheme, EnergyClaim claim, const Task& task) {
    for (const std::size_t deepest = deepestEnergyFor(scheme); claim.depth <= deepest; ++claim.depth) {
        PeriodicEnergy energy(scheme, claim);
        const auto certificate =
            energy.system() != nullptr
                ? tightCertificate(*energy.system(), easierCertificate(scheme, claim, task), task)
                : std::nullopt;
        if (!certificate)
            continue;
        const auto proof = std::make_shared<const PeriodicProof>(std::move(energy), *certificate);
        const std::string shape = claim.rate ? formulaOfNumber(*claim.rate) + "^(2*n)*R^2" : "L*R^2/n";
        return std::make_shared<const Theorem>(
            Theorem{.measure = claim.rate ? Measure::Distance : Measure::BestGap,
                    .bound = timesFormula((*certificate)[Inequalities::constant], shape),
                    .convexity = nearestDouble(claim.convexity),
                    .term = scheme.term,
                    .output = scheme.output,
                    .proof = [proof](const Task& work) { return proof->page(work); },
                    .script = [proof](const Task& work) { return proof->script(work); },
                    .energy = [proof](const Task& work) { return proof->recipe(work); }});
    }
    return nullptr;
}

} // namespace

std::optional<double> leastRateOf(const RepeatingScheme& scheme, double convexity, double tolerance,
                                  const Task& task) {
    // The search is for 1 − ρ, which is seldom below this share of m/L.
    static constexpr double leastShare = 1e-3;
    for (std::size_t depth = 1; depth <= std::min<std::size_t>(deepestEnergyFor(scheme), 2); ++depth) {
        const auto energyFor = [&](double gain) {
            return PeriodicEnergy(scheme, {rationalOf(convexity), 1 - withDigits(gain, 6), depth});
        };
        std::vector<std::pair<double, Rationals>> found;
        for (Interval gains{leastShare * convexity, 1};
             found.empty() || gains.high > gains.low * (1 + tolerance);) {
            const double gain = found.empty() ? gains.low : std::sqrt(gains.low * gains.high);
            auto certificate = anyCertificate(*energyFor(gain).system(),
                                              found.empty() ? Rationals() : found.back().second, task);
            if (!certificate && found.empty())
                break;
            (certificate ? gains.low : gains.high) = gain;
            if (certificate)
                found.emplace_back(gain, std::move(*certificate));
        }
        for (; !found.empty(); found.pop_back())
            if (const PeriodicEnergy energy = energyFor(found.back().first);
                certifies(found.back().second, *energy.system(), task))
                return nearestDouble(energy.claim().rate.value());
    }
    return std::nullopt;
}

TheoremPointer rateTheorem(const RepeatingScheme& scheme, double convexity, double leastRate,
                           const Task& task) {
    // The least rate may have come from an energy of another form, so more of 1 − ρ is given up if need be.
    for (const double share : {0.02, 0.1, 0.4}) {
        const double room = share * (1 - leastRate);
        const Rational rate = shortestBetween(leastRate + (0.8 * room), leastRate + (1.8 * room));
        if (auto found = periodicTheorem(scheme, {shortConvexity(convexity), rate}, task))
            return found;
    }
    return nullptr;
}

TheoremPointer finiteSumTheorem(const RepeatingScheme& scheme, const Task& task) {
    return scheme.rest.empty() ? nullptr : periodicTheorem(scheme, {}, task);
}

} // namespace stepscope::theorem
