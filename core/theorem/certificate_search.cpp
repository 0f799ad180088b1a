// Finds certificates with proof/margin.h, in floating point. An unknown can be "pinned" to a value. Its forms
// then join those of the unknown `one`, and the others are solved for. Pinning K gives a theorem with a round
// constant, pinning to 0 removes a term, and pinning to a rounded value removes digits.
//
// Where a matrix must vanish in some direction, those equalities are solved first, in fractions.
#include "core/theorem/certificate_search.h"

#include "core/proof/exact.h"
#include "core/proof/margin.h"
#include "core/theorem/wording.h"

#include <numeric>
#include <set>

namespace stepscope::theorem {
namespace {

using Pins = std::vector<std::optional<Rational>>;
using proof::Conditions;

/// A form in floating point, by its entries that are not 0.
struct RoughForm {
    std::map<std::pair<std::size_t, std::size_t>, double> matrix;
    std::map<std::size_t, Rational> values;
    Fractions alongFlat;

    RoughForm(const Form& form, const Fractions& flat) : alongFlat(alongDirection(form, flat)) {
        for (const auto& [weight, first, second] : form.products) {
            for (const auto& [i, left] : first) {
                const double half = weight.get_d() * left.get_d() / 2;
                for (const auto& [j, right] : second)
                    matrix[{std::max(i, j), std::min(i, j)}] += (i == j ? 2 : 1) * half * right.get_d();
            }
        }
        // See `isNeverNegative` in certificate.cpp for the flat direction.
        std::erase_if(matrix, [&flat](const auto& entry) {
            const auto [i, j] = entry.first;
            return entry.second == 0 ||
                   (!flat.empty() && (i == flat.begin()->first || j == flat.begin()->first));
        });
        for (const auto& [call, weight] : form.values)
            if (weight != 0)
                values[call] = weight;
    }
};

/// The conditions of margin.h for the unknowns that are not pinned. The first of them is `one`.
struct PinnedProblem {
    std::vector<std::size_t> unknowns{Inequalities::one};
    proof::ConditionShape shape;
    std::vector<Conditions> columns;
    std::vector<Rationals> equations;
    bool hasNegativeValue = false; ///< Whether the pins alone give some value a negative factor.
};

class CertificateSearch {
public:
    CertificateSearch(const Inequalities& system, const Task& task) : system_(system), task_(task) {
        for (const Inequality& inequality : system.all) {
            auto& forms = forms_.emplace_back();
            for (const auto& [unknown, form] : inequality.parts)
                forms.emplace(unknown, RoughForm(form, inequality.flat));
        }
    }

    /// An unknown that is alone in an equality must be 0, and so could not have a margin.
    [[nodiscard]] Pins leastPins() const {
        Pins pins(system_.mustBePositive.size());
        pins[Inequalities::one] = 1;
        for (const auto& forms : forms_) {
            std::map<std::size_t, std::vector<std::size_t>> readers;
            for (const auto& [unknown, form] : forms)
                for (const auto& [place, weight] : form.alongFlat)
                    readers[place].push_back(unknown);
            for (const auto& [place, unknowns] : readers)
                if (unknowns.size() == 1)
                    pins[unknowns.front()] = 0;
        }
        return pins;
    }

    [[nodiscard]] std::optional<Rationals> solve(const Pins& pins, const Rationals& near) const {
        const PinnedProblem problem = problemFor(pins);
        if (problem.hasNegativeValue)
            return std::nullopt;
        const proof::Equalities equalities(problem.equations, problem.unknowns.size());
        if (equalities.freeCount() == 0)
            return std::nullopt;
        proof::MarginSearch search = searchNear(problem, near);
        const std::vector<Conditions> columns = freeColumns(problem, equalities);
        const proof::Margin margin =
            near.empty() ? search.widestWithRetries(columns, task_) : search.widest(columns, task_);
        if (!margin.positive)
            return std::nullopt;
        const Rationals found = equalities.solutionFor(margin.point);
        if (found.front() <= 0)
            return std::nullopt;
        Rationals certificate;
        for (const auto& pin : pins)
            certificate.push_back(pin.value_or(0));
        for (std::size_t j = 0; j < found.size(); ++j)
            certificate[problem.unknowns[j]] = found[j] / found.front();
        return certificate;
    }

    /// An estimate. No equality reads `one` or K, so they are the first two free unknowns.
    [[nodiscard]] double leastConstant(const Rationals& near) const {
        const PinnedProblem problem = problemFor(leastPins());
        return searchNear(problem, near)
            .leastSecondWeight(freeColumns(problem, {problem.equations, problem.unknowns.size()}), task_);
    }

    [[nodiscard]] std::size_t equalityCount() const {
        const PinnedProblem problem = problemFor(leastPins());
        return problem.unknowns.size() -
               proof::Equalities(problem.equations, problem.unknowns.size()).freeCount();
    }

private:
    /// Where each value and each row of one inequality stands among the conditions.
    struct Layout {
        std::map<std::size_t, std::size_t> values;
        std::map<std::size_t, std::size_t> rows;
    };

    /// A row of zeros has no margin, so it is no condition. Nor is a value that only pinned unknowns reach,
    /// since its factor may well be exactly 0.
    [[nodiscard]] std::vector<Layout> layoutsFor(const Pins& pins, PinnedProblem& problem) const {
        proof::ConditionShape& shape = problem.shape;
        std::vector<Layout> layouts;
        for (const auto& forms : forms_) {
            Layout& layout = layouts.emplace_back();
            std::map<std::size_t, Rational> pinned;
            for (const auto& [unknown, form] : forms) {
                if (pins[unknown] == 0)
                    continue;
                for (const auto& [call, weight] : form.values) {
                    if (pins[unknown])
                        pinned[call] += *pins[unknown] * weight;
                    else if (layout.values.emplace(call, shape.numbers).second)
                        ++shape.numbers;
                }
                for (const auto& [place, weight] : form.matrix)
                    for (const std::size_t row : {place.first, place.second})
                        layout.rows.emplace(row, layout.rows.size());
            }
            for (const auto& [call, factor] : pinned)
                problem.hasNegativeValue =
                    problem.hasNegativeValue || (factor < 0 && !layout.values.contains(call));
            if (!layout.rows.empty())
                shape.orders.push_back(layout.rows.size());
        }
        return layouts;
    }

    [[nodiscard]] PinnedProblem problemFor(const Pins& pins) const {
        PinnedProblem problem;
        std::vector<std::size_t> columnOf(pins.size());
        for (std::size_t unknown = 0; unknown < pins.size(); ++unknown) {
            if (!pins[unknown]) {
                columnOf[unknown] = problem.unknowns.size();
                problem.unknowns.push_back(unknown);
            }
        }
        const std::vector<Layout> layouts = layoutsFor(pins, problem);
        std::size_t sign = problem.shape.numbers;
        for (const std::size_t unknown : problem.unknowns)
            problem.shape.numbers += system_.mustBePositive[unknown] ? 1 : 0;
        std::size_t first = problem.shape.numbers;
        const auto& orders = problem.shape.orders;
        problem.columns.assign(
            problem.unknowns.size(),
            Conditions(std::inner_product(orders.begin(), orders.end(), orders.begin(), first)));
        for (const std::size_t unknown : problem.unknowns)
            if (system_.mustBePositive[unknown])
                problem.columns[columnOf[unknown]][sign++] = 1;
        for (std::size_t index = 0; index < forms_.size(); ++index) {
            std::map<std::size_t, Rationals> equations;
            for (const auto& [unknown, form] : forms_[index]) {
                const Rational factor = pins[unknown].value_or(1);
                if (factor == 0)
                    continue;
                enter(form, factor.get_d(), layouts[index], first, problem.columns[columnOf[unknown]]);
                for (const auto& [place, weight] : form.alongFlat)
                    equations.try_emplace(place, problem.unknowns.size()).first->second[columnOf[unknown]] +=
                        factor * weight;
            }
            for (auto& [place, equation] : equations)
                problem.equations.push_back(std::move(equation));
            first += layouts[index].rows.size() * layouts[index].rows.size();
        }
        return problem;
    }

    static void enter(const RoughForm& form, double factor, const Layout& layout, std::size_t first,
                      Conditions& column) {
        for (const auto& [call, weight] : form.values)
            if (layout.values.contains(call))
                column[layout.values.at(call)] += factor * weight.get_d();
        for (const auto& [place, weight] : form.matrix) {
            const std::size_t i = layout.rows.at(place.first);
            const std::size_t j = layout.rows.at(place.second);
            column[first + (j * layout.rows.size()) + i] = column[first + (i * layout.rows.size()) + j] +=
                factor * weight;
        }
    }

    static Conditions mixtureOf(const PinnedProblem& problem, const Vector& weights) {
        Conditions sum(problem.columns.front().size());
        for (std::size_t j = 0; j < weights.size(); ++j)
            for (std::size_t i = 0; weights[j] != 0 && i < sum.size(); ++i)
                sum[i] += weights[j] * problem.columns[j][i];
        return sum;
    }

    static std::vector<Conditions> freeColumns(const PinnedProblem& problem,
                                               const proof::Equalities& equalities) {
        std::vector<Conditions> columns;
        for (std::size_t j = 0; j < equalities.freeCount(); ++j)
            columns.push_back(mixtureOf(problem, equalities.direction(j)));
        return columns;
    }

    static proof::MarginSearch searchNear(const PinnedProblem& problem, const Rationals& near) {
        proof::MarginSearch search(problem.shape);
        search.bePatient();
        Vector weights;
        for (const std::size_t unknown : problem.unknowns)
            if (unknown < near.size())
                weights.push_back(near[unknown].get_d());
        if (!weights.empty())
            search.takeUnitsFrom(mixtureOf(problem, weights));
        return search;
    }

    const Inequalities& system_;
    const Task& task_;
    std::vector<std::map<std::size_t, RoughForm>> forms_;
};

/// Pins as many unknowns as it can within a budget, by trying a whole group and else each half of it.
struct Pinning {
    const CertificateSearch& search;
    Pins pins;
    Rationals certificate;
    std::size_t solutionsLeft = 0;

    /// With 0 digits, the unknowns are pinned to 0. Returns how many could not be pinned, but gives up after
    /// more than `mostFailures`.
    std::size_t pin(std::span<const std::size_t> group, int digits, std::size_t mostFailures) {
        if (group.empty() || solutionsLeft == 0)
            return group.size();
        --solutionsLeft;
        Pins tried = pins;
        for (const std::size_t unknown : group)
            tried[unknown] = digits == 0 ? Rational(0) : withDigits(certificate[unknown], digits);
        if (auto found = search.solve(tried, certificate)) {
            pins = std::move(tried);
            certificate = std::move(*found);
            return 0;
        }
        if (group.size() == 1)
            return 1;
        const std::size_t failed = pin(group.first(group.size() / 2), digits, mostFailures);
        return failed > mostFailures
                   ? failed
                   : failed + pin(group.subspan(group.size() / 2), digits, mostFailures - failed);
    }

    /// The smallest first.
    [[nodiscard]] std::vector<std::size_t> unpinned() const {
        std::vector<std::size_t> unknowns;
        for (std::size_t unknown = 0; unknown < pins.size(); ++unknown)
            if (!pins[unknown])
                unknowns.push_back(unknown);
        std::ranges::sort(unknowns, {},
                          [this](std::size_t j) { return std::pair(std::abs(certificate[j].get_d()), j); });
        return unknowns;
    }
};

} // namespace

std::optional<Rationals> anyCertificate(const Inequalities& system, const Rationals& near, const Task& task) {
    const CertificateSearch search(system, task);
    return search.solve(search.leastPins(), near);
}

std::optional<Rationals> tightCertificate(const Inequalities& system, const Rationals& near,
                                          const Task& task) {
    // The room above the least K is what lets the certificate be shortened.
    static constexpr double leastRoom = 1.1;
    static constexpr double mostRoom = 1.3;
    static constexpr double settledRoom = 1.35;
    static constexpr int mostAttempts = 8;
    const CertificateSearch search(system, task);
    Pins pins = search.leastPins();
    const auto loose = search.solve(pins, near);
    if (!loose)
        return std::nullopt;
    // An estimate from a point that is far away is rough, so it is made again from each better point. If a K
    // fails, the next try is halfway to the best one.
    Rationals best = *loose;
    bool isRound = false;
    double failed = 0;
    for (int attempt = 0; attempt < mostAttempts; ++attempt) {
        const double enough = best[Inequalities::constant].get_d();
        const double estimate = search.leastConstant(best);
        double least = estimate > 0 && estimate < enough ? estimate : enough / 2;
        if (isRound && enough <= settledRoom * std::max(least, failed))
            break;
        least = least > failed ? least : std::sqrt(failed * enough) / leastRoom;
        pins[Inequalities::constant] = shortestBetween(leastRoom * least, mostRoom * least);
        auto found = search.solve(pins, best);
        if (found && certifies(*found, system, task)) {
            best = std::move(*found);
            isRound = true;
        } else {
            failed = pins[Inequalities::constant]->get_d();
        }
    }
    if (isRound)
        return best;
    best[Inequalities::constant] = withDigits(best[Inequalities::constant], 2, Rounding::Up);
    return certifies(best, system, task) ? std::optional(best) : std::nullopt;
}

ShortCertificate shortened(const Inequalities& system, const Rationals& certificate, const Task& task) {
    // Terms are removed as if K were this share of itself, so that some room is left for rounding.
    static constexpr double strictShare = 0.95;
    // A solution costs about the cube of the number of unknowns. This allows a few seconds in all.
    const double size = std::pow(static_cast<double>(certificate.size()), 3);
    const auto budget = static_cast<std::size_t>(std::clamp(6e7 / size, 1.0, 200.0));
    const CertificateSearch search(system, task);
    const std::size_t tied = search.equalityCount();
    Pinning whole{search, search.leastPins(), certificate, budget};
    Pinning sparse = whole;
    sparse.pins[Inequalities::constant] = certificate[Inequalities::constant] * strictShare;
    sparse.pin(sparse.unpinned(), 0, certificate.size());
    sparse.pins[Inequalities::constant] = whole.pins[Inequalities::constant] =
        certificate[Inequalities::constant];
    sparse.certificate = search.solve(sparse.pins, sparse.certificate).value_or(certificate);
    // Digits that fit on a page matter more than a few terms.
    for (const auto& [from, digits] : {std::pair(&sparse, 2),
                                       {&sparse, 3},
                                       {&sparse, pageDigits},
                                       {&whole, pageDigits},
                                       {&sparse, 6},
                                       {&sparse, 9},
                                       {&whole, 12}}) {
        Pinning rounded = *from;
        rounded.solutionsLeft = budget;
        std::vector<std::size_t> unknowns = rounded.unpinned();
        std::ranges::reverse(unknowns);
        if (rounded.pin(unknowns, digits, tied) <= tied && certifies(rounded.certificate, system, task))
            return {rounded.certificate, digits};
    }
    return {certificate, 3 * pageDigits};
}

} // namespace stepscope::theorem
