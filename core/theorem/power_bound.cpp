// Gives the proof of proof/power_proof.h a constant. Let it hold for all e ≤ e₀, which is from pass n₀ on.
//
//  1. V_(n+1) ≤ (1 − p·e_n)·V_n gives V_n ≤ V_(n₀)/(e₀·n)^p. That is for e = 1/n. For e = 1/(2θ), a step
//  raises
//     log θ by at most e(1 + e/2), and θ ≥ n/2. So the same holds with p/(1 + e₀/2) in place of p.
//  2. V_n ≥ c·f(y_n), if c ≤ λ_1* and if S stays positive definite when c/2 is taken from its entry for
//  ‖g₁‖².
//  3. One certificate bounds V_(n₀) and all earlier gaps: K·R² ≥ V_(n₀)/(c·e₀^p) + Σ n^p·f(y_n).
#include "core/theorem/power_bound.h"

#include "core/base/lazy.h"
#include "core/kernels/kernels.h"
#include "core/proof/power_search.h"
#include "core/theorem/certificate_page.h"
#include "core/theorem/certificate_search.h"
#include "core/theorem/energy.h"
#include "core/theorem/exact_weights.h"
#include "core/theorem/repeating.h"
#include "core/theorem/two_step.h"

namespace stepscope::theorem {
namespace {

constexpr std::size_t powerStateOrder = proof::PowerConditions::stateOrder;
constexpr std::size_t powerMatrixTerms = 10;
constexpr std::size_t powerEnergyTerms = 14; ///< Those, and the four λ. The last of them is λ_1*.

ExactValue polynomialAt(const proof::ExactPolynomial& polynomial, const ExactValue& t) {
    ExactValue sum;
    for (std::size_t power = polynomial.coefficients().size(); power-- > 0;)
        sum = (sum * t) + polynomial.coefficient(power);
    return sum;
}

/// The j for which the scheme has these rows, with t = 1/(n + j) or t = 1 − θ_(n+j)/θ_(n+j+1).
std::optional<int> shiftOfRows(const Scheme& scheme, const proof::RationalRows& rows) {
    const bool byIndex = rows.variable == proof::RowVariable::Index;
    for (const int shift : {0, -1, 1, -2, 2}) {
        const auto row = [&](const ExactValue& n) {
            const ExactValue t =
                byIndex ? 1 / n : 1 - (ExactValue::theta(n + shift) / ExactValue::theta(n + shift + 1));
            const ExactValue divisor = polynomialAt(rows.divisor, t);
            return TwoStepRow{polynomialAt(rows.momentum, t) / divisor, polynomialAt(rows.older, t) / divisor,
                              polynomialAt(rows.newer, t) / divisor};
        };
        if ((shift == 0 || !byIndex) && followsRows(scheme, {.row = row, .fromStart = false}))
            return shift;
    }
    return std::nullopt;
}

class PowerBound {
public:
    PowerBound(Scheme scheme, proof::PowerProof proof, int shift)
        : scheme_(std::move(scheme)), proof_(std::move(proof)), shift_(shift),
          trail_(ExactWeights(0).constantsOf(scheme_.start)) {
        while (smallAt(first_) > proof_.end)
            ++first_;
        for (std::size_t n = 0; n <= first_; ++n)
            trail_.take(passes_.emplace_back(
                ExactWeights(static_cast<int>(n), ExactWeights::Theta::AsRun).constantsOf(scheme_.pass)));
        power_ = byIndex() ? proof_.power
                           : withDigits(proof_.power / (1 + smallAt(first_) / 2), 3, Rounding::Down);
    }

    /// Returns whether it has found a checked certificate.
    bool certify(const Task& task) {
        RepeatingScheme opening{.start = ExactWeights(0).constantsOf(scheme_.start), .opening = passes_};
        opening.period = {
            {opening.start.size(), {}, {}, {opening.start.size(), Rationals(opening.start.size())}}};
        for (std::size_t n = 0; n <= first_; ++n)
            if (trail_.measured(n) != trail_.calls()[callOf(n)].point)
                return false;
        if (!faultOfCentring(opening).empty() || !findShare(task))
            return false;
        Inequality begins{"KR^2 - " + Figures().of(weightOfEnergy()) + "\\,V_{" + std::to_string(first_) +
                          R"(} - \sum_{n=1}^{)" + std::to_string(first_ - 1) +
                          R"(} \lceil n^p\rceil f(p_n))"};
        begins.parts[Inequalities::constant] = Form::squareOf({{0, 1}});
        Form& known = begins.parts[Inequalities::one].add(-weightOfEnergy(), firstEnergy());
        for (std::size_t n = 1; n < first_; ++n)
            known.add(-ceilingOfPower(static_cast<unsigned long>(n)), Form::valueOf(callOf(n)));
        system_.add(begins, trail_, 0, 2);
        certificate_ = tightCertificate(system_, {}, task).value_or(Rationals());
        return !certificate_.empty();
    }

    [[nodiscard]] const Rational& power() const { return power_; }
    [[nodiscard]] const Rational& constant() const { return certificate_[Inequalities::constant]; }

    [[nodiscard]] Page page(const Task& task) const {
        const auto& [certificate, digits] = shortOne(task);
        Figures figures(std::max(digits, pageDigits));
        const TrailWriter writer(trail_, {"p_0"}, {}, figures);
        const std::string from = std::to_string(first_);
        Page page;
        writer.introduce(page, 0, false);
        page.push_back(paragraph(
            "For $n \\ge " + from +
            "$, number the points $p_{n-1}$, $p_n$ and $p_{n+1}$ as $0$, $1$ and $2$. Put $e = " +
            (byIndex() ? "1/n" : "1/(2\\theta_{" + plusNumber("n", shift_) + "})") +
            R"($ and $\xi = (e\,u_1, u_1 - u_0, g_0, g_1)$. Take the energy $V_n = \xi^T (S_0 + e S_1 + e^2 S_2)\,\xi + )" +
            slackSum({"0,1", "1,0", "0,*", "1,*"}, powerMatrixTerms, figures) +
            "$, where $S_0$, $S_1$ and $S_2$ are, in this order,"));
        for (std::size_t power = 0; power < 3; ++power) {
            Passage& matrix = page.emplace_back(Passage{Passage::Kind::Matrix});
            for (std::size_t i = 0; i < powerStateOrder; ++i) {
                Texts entries;
                for (std::size_t j = 0; j < powerStateOrder; ++j)
                    entries.push_back(figures.of(proof_.weights[(3 * termOf(i, j)) + power]));
                matrix.lines.push_back(joined(entries, " & "));
            }
        }
        page.push_back(paragraph("Then $V_n \\ge " + figures.of(share_) + "\\,f(p_n)$, and $(1 - " +
                                 figures.of(proof_.power) + "\\,e)V_n - V_{n+1} \\ge " +
                                 slackSum({"0,1", "0,2", "1,0", "1,2", "2,0", "2,1", "*,0", "*,1", "*,2"},
                                          powerEnergyTerms, figures) +
                                 "$. Each of these is a condition on polynomials, which the script checks "
                                 "for all such $n$. So $n^p f(p_n) \\le " +
                                 figures.of(weightOfEnergy()) + "\\,V_{" + from +
                                 "}$, with $p = " + figures.of(power_) + "$."));
        page.push_back(
            paragraph("For the first passes, number the points anew, from $u_1 = p_0$ on. With $K = " +
                      figures.of(constant()) + "$, the next line completes the proof." +
                      (byIndex() ? "" : " In it, each $\\theta_n$ has the 16 digits that a run gives it.")));
        writer.write(page, system_.all.front(), certificate);
        figures.confess(page);
        return page;
    }

    [[nodiscard]] std::string script(const Task& task) const {
        auto data = dataOfFormulas(scheme_);
        const proof::RationalRows& rows = proof_.rows;
        const Rationals& certificate = shortOne(task).values;
        for (const auto& [key, numbers] :
             std::vector<std::pair<std::string, Rationals>>{{"b", rows.momentum.coefficients()},
                                                            {"gamma0", rows.older.coefficients()},
                                                            {"gamma1", rows.newer.coefficients()},
                                                            {"Q", rows.divisor.coefficients()},
                                                            {"theta", {byIndex() ? 0 : 1}},
                                                            {"shift", {shift_}},
                                                            {"p", {proof_.power}},
                                                            {"end", {proof_.end}},
                                                            {"weights", proof_.weights},
                                                            {"first e", {smallAt(first_)}},
                                                            {"c", {share_}},
                                                            {"weight of V", {weightOfEnergy()}},
                                                            {"power", {power_}},
                                                            {"K", {constant()}}})
            data.emplace_back(key, jsonOfNumbers(numbers));
        data.emplace_back("opening", jsonOfPasses(passes_));
        data.emplace_back("multipliers", jsonOfMultipliers(system_.all.front(), certificate));
        return scriptFrom({"algebra", "two_step", "forms", "power", "power_bound"}, data);
    }

    /// It refers to this object.
    [[nodiscard]] double energyAt(std::size_t n, const std::deque<RunPass>& passes) const {
        if (n + 1 < first_)
            return notANumber;
        const double e = smallAt(n + 1).get_d();
        const Vector& point = passes[1].points.front();
        Vector move = point;
        std::ranges::transform(move, passes[0].points.front(), move.begin(), std::minus());
        const std::array<const Vector*, powerStateOrder> state{&point, &move, passes[0].slopes.data(),
                                                               passes[1].slopes.data()};
        const auto dot = [&](std::size_t i, std::size_t j) {
            return (i == 0 ? e : 1) * (j == 0 ? e : 1) * kernels::dot(*state.at(i), *state.at(j));
        };
        double sum = 0;
        for (std::size_t i = 0; i < powerStateOrder; ++i)
            for (std::size_t j = 0; j < powerStateOrder; ++j)
                sum += weightAt(termOf(i, j), e).get_d() * dot(i, j);
        const double older = passes[0].values.front();
        const double newer = passes[1].values.front();
        const double turn = ((dot(2, 2) + dot(3, 3)) / 2) - dot(2, 3);
        const std::array slacks{older - newer + dot(3, 1) - turn, newer - older - dot(2, 1) - turn,
                                older - (dot(2, 2) / 2), newer - (dot(3, 3) / 2)};
        for (std::size_t pair = 0; pair < slacks.size(); ++pair)
            sum += weightAt(powerMatrixTerms + pair, e).get_d() * slacks.at(pair);
        return sum;
    }

private:
    [[nodiscard]] bool byIndex() const { return proof_.rows.variable == proof::RowVariable::Index; }
    [[nodiscard]] std::size_t callOf(std::size_t n) const { return trail_.pass(n).calls.front(); }
    static std::size_t termOf(std::size_t i, std::size_t j) {
        return (std::max(i, j) * (std::max(i, j) + 1) / 2) + std::min(i, j);
    }

    /// e in pass n.
    [[nodiscard]] Rational smallAt(std::size_t n) const {
        const auto index = static_cast<double>(n);
        return 1 / (byIndex() ? Rational(index) : Rational(2 * rationalOf(thetaAt(index + shift_))));
    }

    [[nodiscard]] Rational weightAt(std::size_t term, const Rational& e) const {
        return proof_.weights[3 * term] +
               (e * (proof_.weights[(3 * term) + 1] + (e * proof_.weights[(3 * term) + 2])));
    }

    /// The least whole number that is certainly not below base^p.
    [[nodiscard]] Rational ceilingOfPower(const Rational& base) const {
        const Rational raised = wholePower(base, power_.get_num().get_si());
        Rational ceiling = std::floor(std::pow(base.get_d(), power_.get_d()));
        while (wholePower(ceiling, power_.get_den().get_si()) < raised)
            ++ceiling;
        return ceiling;
    }

    [[nodiscard]] Rational weightOfEnergy() const {
        return withDigits(ceilingOfPower(1 / smallAt(first_)) / share_, 3, Rounding::Up);
    }

    /// On a range, a quadratic is a mean of its two end values and of the point where their tangents meet.
    [[nodiscard]] bool boundsGap(const Rational& share, const Task& task) const {
        static constexpr int pieces = 8;
        const Rational half = smallAt(first_) / (2 * pieces);
        for (int node = 0; node <= 2 * pieces; ++node) {
            const auto control = [&](std::size_t term) -> Rational {
                return weightAt(term, node * half) -
                       ((node % 2) * half * half * proof_.weights[(3 * term) + 2]);
            };
            Rationals matrix;
            for (std::size_t place = 0; place < powerStateOrder * powerStateOrder; ++place)
                matrix.push_back(control(termOf(place / powerStateOrder, place % powerStateOrder)));
            matrix.back() -= share / 2;
            if (control(powerEnergyTerms - 1) < share ||
                !proof::isPositiveDefinite(matrix, powerStateOrder, task))
                return false;
        }
        return true;
    }

    bool findShare(const Task& task) {
        share_ = withDigits(weightAt(powerEnergyTerms - 1, 0), 2, Rounding::Down);
        for (int attempt = 0; attempt < 40; ++attempt, share_ = withDigits(share_ * 3 / 4, 2, Rounding::Down))
            if (boundsGap(share_, task))
                return true;
        return false;
    }

    [[nodiscard]] Form firstEnergy() const {
        const Rational e = smallAt(first_);
        const std::size_t older = callOf(first_ - 1);
        const std::size_t newer = callOf(first_);
        const Fractions& point = trail_.measured(first_);
        const std::array state{plusMultiple<Rational>({}, e, point),
                               plusMultiple(point, -1, trail_.measured(first_ - 1)), trail_.slope(older),
                               trail_.slope(newer)};
        Form energy;
        for (std::size_t i = 0; i < powerStateOrder; ++i)
            for (std::size_t j = 0; j < powerStateOrder; ++j)
                energy.products.push_back({weightAt(termOf(i, j), e), state.at(i), state.at(j)});
        for (std::size_t term = powerMatrixTerms;
             const auto& [i, j] :
             {std::pair(older, newer), {newer, older}, {older, minimiserCall}, {newer, minimiserCall}})
            energy.add(weightAt(term++, e), slackOf(trail_, i, j, 0));
        return energy;
    }

    /// The slacks of the minimiser with another point have the factor e.
    std::string slackSum(const Texts& pairs, std::size_t term, Figures& figures) const {
        Texts terms;
        for (const std::string& pair : pairs) {
            const auto weights = std::span(proof_.weights).subspan(3 * term++, 3);
            terms.push_back("(" + figures.sum({{weights[0], ""}, {weights[1], "e"}, {weights[2], "e^2"}}) +
                            ")\\," + (pair.front() == '*' ? "e\\," : "") + "s_{" + pair + "}");
        }
        return joined(terms, " + ");
    }

    [[nodiscard]] const ShortCertificate& shortOne(const Task& task) const {
        return short_.get(task, [&] { return shortened(system_, certificate_, task); });
    }

    Scheme scheme_;
    proof::PowerProof proof_;
    int shift_;
    std::size_t first_ = latestFirstRow; ///< n₀.
    std::vector<PassOf<Rational>> passes_;
    Trail<Rational> trail_;
    Rational power_;
    Rational share_; ///< c.
    Inequalities system_;
    Rationals certificate_;
    Lazy<ShortCertificate> short_;
};

TheoremPointer theoremFrom(const std::shared_ptr<const PowerBound>& found, const Scheme& scheme) {
    const auto energy = [found, scheme](const Task&) {
        EnergyRecipe recipe = recipeFor(scheme);
        recipe.depth = 2;
        recipe.value = [found](std::size_t n, const std::deque<RunPass>& passes, const EnergyRecipe::Gap&) {
            return found->energyAt(n, passes);
        };
        return recipe;
    };
    return std::make_shared<const Theorem>(
        Theorem{.bound = timesFormula(found->constant(), "L*R^2/n^" + formulaOfNumber(found->power())),
                .output = scheme.output,
                .power = nearestDouble(found->power()),
                .proof = [found](const Task& task) { return found->page(task); },
                .script = [found](const Task& task) { return found->script(task); },
                .energy = energy});
}

} // namespace

TheoremPointer powerTheorem(const Scheme& scheme, const proof::RationalRows& rows, double power,
                            const Task& task) {
    const auto shift = shiftOfRows(scheme, rows);
    if (!shift)
        return nullptr;
    // Near the largest power, the energy is nearly singular, and the constant would be huge.
    for (const double share : {0.97, 0.9, 0.5}) {
        for (const int start : {10, 24}) {
            const auto proof =
                proof::powerProofUpTo(rows, static_cast<int>(100 * share * power), Rational(1, start), task);
            try {
                if (const auto found = proof ? std::make_shared<PowerBound>(scheme, *proof, *shift) : nullptr;
                    found && found->certify(task))
                    return theoremFrom(found, scheme);
            } catch (const NotExact&) {
                return nullptr;
            }
        }
    }
    return nullptr;
}

} // namespace stepscope::theorem
