#include "core/theorem/repeating.h"

#include "core/theorem/exact_weights.h"

#include <numeric>

namespace stepscope::theorem {
namespace {

/// The weights must repeat from this pass on, at the latest.
constexpr int longestOpening = 12;

PassOf<Rational> passAtIndex(const Scheme& scheme, int period, int first) {
    return ExactWeights(ExactValue::line(period, first), ExactWeights::Theta::AsRun).constantsOf(scheme.pass);
}

/// The pass with the one vector x as its input, of which the scheme's vectors are multiples.
PassOf<Rational> fromOnePoint(PassOf<Rational> pass, const Rationals& start) {
    for (auto* const rows : {&pass.points, &pass.next, &pass.measured}) {
        for (Rationals& row : *rows) {
            row[0] = std::inner_product(start.begin(), start.end(), row.begin(), Rational(0));
            row.erase(row.begin() + 1, row.begin() + std::ssize(start));
        }
    }
    pass.inputs = 1;
    return pass;
}

/// A period runs from one restart to the next, so it starts from one point and ends with one.
void fillWithRestart(RepeatingScheme& form, const Scheme& scheme) {
    const auto length = static_cast<int>(scheme.restart);
    for (int n = 0; n < length; ++n)
        form.period.push_back(passAtIndex(scheme, 0, n));
    const Rationals last = passAtIndex(scheme, 0, length).measured.front();
    std::vector<Rationals>& next = form.period.back().next;
    Rationals point(next.front().size());
    for (std::size_t i = 0; i < next.size(); ++i)
        for (std::size_t j = 0; j < point.size(); ++j)
            point[j] += last[i] * next[i][j];
    next = {point};
    form.period.front() = fromOnePoint(form.period.front(), form.start);
    form.names = {"x"};
    form.start = {1};
}

/// Throws `NotExact` unless each pass is the same at all indices that differ by a multiple of `length`.
void fillWithPeriod(RepeatingScheme& form, const Scheme& scheme, int length) {
    for (int n = 0; n < length; ++n)
        form.period.push_back(passAtIndex(scheme, length, longestOpening + n));
    for (int n = 0; n < longestOpening; ++n)
        form.opening.push_back(passAtIndex(scheme, 0, n));
    for (; !form.opening.empty() && form.opening.back() == form.period.back(); form.opening.pop_back())
        std::ranges::rotate(form.period, form.period.end() - 1);
}

/// One pass on numbers, where each gradient is `tilt` and each subgradient of r its opposite. Returns whether
/// all its points are `point`.
bool staysAt(const Rational& point, const Rational& tilt, const PassOf<Rational>& pass, Rationals& vectors) {
    Rationals known = vectors;
    for (const CallKind kind : pass.kinds)
        known.emplace_back(kind == CallKind::Prox ? -tilt : tilt);
    const auto valueOf = [&known](const Rationals& weights) {
        return std::inner_product(weights.begin(), weights.end(), known.begin(), Rational(0));
    };
    vectors.resize(pass.next.size());
    std::ranges::transform(pass.next, vectors.begin(), valueOf);
    const auto isPoint = [&](const Rationals& weights) { return valueOf(weights) == point; };
    return std::ranges::all_of(pass.points, isPoint) && std::ranges::all_of(pass.measured, isPoint);
}

} // namespace

std::optional<RepeatingScheme> repeatingFormOf(const Scheme& scheme, const Task& task) {
    // The energy has an unknown for each pair of a pass's vectors and slopes.
    static constexpr std::size_t mostVectorsInEnergy = 24;
    if (scheme.pass.inputs + scheme.pass.kinds.size() > mostVectorsInEnergy)
        return std::nullopt;
    const std::size_t longest = mostCallsInPeriod / scheme.pass.kinds.size();
    for (std::size_t length = std::max<std::size_t>(scheme.restart, 1); length <= longest; ++length) {
        task.throwIfCancelled();
        try {
            RepeatingScheme form{scheme.names, ExactWeights(0).constantsOf(scheme.start), {}, {}, scheme.term,
                                 scheme.output};
            if (scheme.restart > 0)
                fillWithRestart(form, scheme);
            else
                fillWithPeriod(form, scheme, static_cast<int>(length));
            return form.opening.size() <= longest ? std::optional(std::move(form)) : std::nullopt;
        } catch (const NotExact&) {
            if (scheme.restart > 0)
                break;
        }
    }
    return std::nullopt;
}

// Moving the minimiser to the origin changes no point if a run that starts at the minimiser stays there.
// Under a term, ∇f(x*) is not 0. Taking that slope from f and adding it to r changes no point if the run also
// stays put with those slopes. A period is an affine map of the vectors, so by the Cayley–Hamilton theorem it
// is enough to follow one more period than there are vectors.
std::string faultOfCentring(RepeatingScheme& scheme) {
    const std::size_t repeatsFrom = scheme.opening.size();
    Rationals shifted = scheme.start;
    Rationals tilted(shifted.size());
    std::vector<Rationals> rests;
    for (std::size_t n = 0; n < repeatsFrom + ((scheme.start.size() + 2) * scheme.period.size()); ++n) {
        const PassOf<Rational>& pass = scheme.pass(n);
        for (std::size_t call = 0; call < pass.kinds.size(); ++call)
            if (pass.kinds[call] != CallKind::Gradient && pass.points[call][pass.inputs + call] >= 0)
                return "the step of a prox or of an implicit solve is not positive";
        if (n >= repeatsFrom && (n - repeatsFrom) % scheme.period.size() == 0)
            rests.push_back(shifted);
        if (!staysAt(1, 0, pass, shifted))
            return "the weights of its points do not add up to exactly 1";
        if (scheme.term && !staysAt(0, 1, pass, tilted))
            return "a run that starts at a minimiser of f + r does not stay there";
    }
    for (std::size_t i = 0; rests[0] == rests[1] && i < rests[0].size(); ++i)
        if (rests[0][i] != 0)
            scheme.rest[i] = rests[0][i];
    return {};
}

} // namespace stepscope::theorem
