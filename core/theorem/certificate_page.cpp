#include "core/theorem/certificate_page.h"
#include "core/proof/exact.h"

namespace stepscope::theorem {
namespace {

/// A larger matrix would not fit between the margins, and nobody would check it by hand.
constexpr std::size_t largestPrintedMatrix = 6;

std::string freeLetter(std::string_view candidates, const Texts& taken) {
    for (const char letter : candidates)
        if (std::ranges::none_of(taken, [letter](const std::string& name) { return name.front() == letter; }))
            return {letter};
    return "\\zeta";
}

std::string numberOfCall(std::size_t call) {
    return call == minimiserCall ? "*" : std::to_string(call + 1);
}

/// Every entry to the last digit that the largest one shows, unless the matrix would then not be definite.
Rationals withEqualDecimals(const Rationals& matrix, std::size_t order) {
    Rational unit = 1;
    for (const Rational& entry : matrix)
        while (abs(entry) >= 10 * unit)
            unit *= 10;
    unit /= wholePower(10, pageDigits - 1);
    Rationals shown;
    for (const Rational& entry : matrix)
        shown.emplace_back(floorOf((entry / unit) + Rational(1, 2)) * unit);
    return proof::isPositiveDefinite(shown, order, Task::unwatched()) ? shown : matrix;
}

} // namespace

TrailWriter::TrailWriter(const Trail<Rational>& trail, Texts vectors, const Texts& taken, Figures& figures)
    : trail_(trail), figures_(figures), pointLetter_(freeLetter("uwzPUWZ", taken)),
      slopeLetter_(freeLetter("gcebGCE", taken)), basis_(std::move(vectors)) {
    for (std::size_t call = 0; call < trail.calls().size(); ++call)
        basis_.push_back(slopeLetter_ + "_{" + numberOfCall(call) + "}");
}

std::string TrailWriter::valueOf(std::size_t call) const {
    return (trail_.calls()[call].ofTerm ? "r_{" : "f_{") + numberOfCall(call) + "}";
}

std::string TrailWriter::equation(const std::string& name, const Fractions& vector) const {
    return "$" + name + " = " + figures_.sum(vector, basis_) + "$";
}

Texts TrailWriter::pointEquations() const {
    Texts equations;
    for (std::size_t call = 0; call < trail_.calls().size(); ++call)
        equations.push_back(
            equation(pointLetter_ + "_{" + numberOfCall(call) + "}", trail_.calls()[call].point) +
            (trail_.calls()[call].ofTerm ? " (a prox)" : ""));
    return equations;
}

void TrailWriter::introduce(Page& page, const Rational& convexity, bool term) const {
    const std::string& u = pointLetter_;
    const std::string& g = slopeLetter_;
    const std::string move = u + "_i - " + u + "_j";
    const std::string turn = g + "_i - " + g + "_j";
    const std::string linear = " - \\langle " + g + "_j, " + move + "\\rangle";
    page.push_back(paragraph(
        std::string(
            term ? R"(Scale $F$ so that $L = 1$, and shift it so that $x^* = 0$ and $f(x^*) = r(x^*) = 0$. )"
                   R"(Moving a linear function from $f$ to $r$ changes no point of this method, so we may )"
                   R"(take $\nabla f(x^*) = 0$. )"
                 : "Scale $f$ so that $L = 1$, and shift it so that $x^* = 0$ and $f^* = 0$. ") +
        "At a point $" + u + "_i$, let $f$ have the value $f_i$ and the gradient $" + g +
        "_i$. The index $*$ stands for $x^*$. Any two such points satisfy"));
    page.push_back(display({"s_{i,j} = f_i - f_j" + linear +
                            (convexity == 0 ? " - \\tfrac{1}{2}\\|" + turn + "\\|^2"
                                            : " - \\frac{m}{2}\\|" + move + R"(\|^2 - \frac{\|)" + turn +
                                                  " - m(" + move + ")\\|^2}{2(1 - m)}") +
                            " \\ge 0."}));
    if (term)
        page.push_back(
            paragraph("At the result of a prox, $r$ has the value $r_i$ and the subgradient $" + g +
                      "_i$. For two such points, or one of them and $x^*$, we put $s_{i,j} = r_i - r_j" +
                      linear + " \\ge 0$ instead."));
}

void TrailWriter::write(Page& page, const Inequality& inequality, const Rationals& certificate) const {
    std::vector<std::pair<Rational, std::string>> terms{{1, inequality.claim}};
    for (const auto& [unknown, i, j] : inequality.multipliers)
        terms.emplace_back(-certificate[unknown], "s_{" + numberOfCall(i) + "," + numberOfCall(j) + "}");
    const auto [basis, matrix, values] = remainderOf(inequality, certificate);
    if (basis.empty() || basis.size() > largestPrintedMatrix) {
        page.push_back(paragraph(
            "\\quad $" + figures_.sum(terms) + " \\ge 0$" +
            (basis.empty() ? "." : ", with a matrix that is too large to print. The script checks it.")));
        return;
    }
    std::vector<std::pair<Rational, std::string>> rest;
    for (const auto& [call, weight] : values)
        rest.emplace_back(weight, valueOf(call));
    if (basis.size() == 1) {
        rest.emplace_back(matrix.front(), "\\|" + basis_[basis.front()] + "\\|^2");
        page.push_back(paragraph("\\quad $" + figures_.sum(terms) + " = " + figures_.sum(rest) + "$."));
        return;
    }
    const Rationals shown = withEqualDecimals(matrix, basis.size());
    figures_.noteRounding(shown != matrix);
    Texts names;
    Passage rows{Passage::Kind::Matrix};
    for (std::size_t i = 0; i < basis.size(); ++i) {
        names.push_back(basis_[basis[i]]);
        Texts entries;
        for (const Rational& entry : std::span(shown).subspan(i * basis.size(), basis.size()))
            entries.push_back(figures_.of(entry));
        rows.lines.push_back(joined(entries, " & "));
    }
    rest.emplace_back(1, "Q(" + joined(names, ", ") + ")");
    page.push_back(paragraph("\\quad $" + figures_.sum(terms) + " = " + figures_.sum(rest) +
                             "$, where $Q$ has the matrix"));
    page.push_back(std::move(rows));
}

std::string jsonOfMultipliers(const Inequality& inequality, const Rationals& certificate) {
    const auto index = [](std::size_t call) {
        return call == minimiserCall ? jsonText("*") : numberOfCall(call);
    };
    Texts entries;
    for (const auto& [unknown, i, j] : inequality.multipliers)
        if (certificate[unknown] != 0)
            entries.push_back((entries.size() % 4 == 0 ? "\n  " : "") +
                              jsonList({index(i), index(j), jsonOfNumber(certificate[unknown])}));
    return jsonList(entries);
}

} // namespace stepscope::theorem
