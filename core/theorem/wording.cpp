#include "core/theorem/wording.h"

#include "core/base/invariant.h"
#include "core/formula/latex.h"
#include "core/proof/proof_script.h"

namespace stepscope::theorem {

Rational withDigits(const Rational& value, int digits, Rounding rounding) {
    if (value == 0)
        return value;
    Rational unit = 1;
    while (abs(value) >= unit)
        unit *= 10;
    while (abs(value) < unit / 10)
        unit /= 10;
    unit /= wholePower(10, digits);
    if (rounding == Rounding::Up)
        return -floorOf(-value / unit) * unit;
    return floorOf((value / unit) + Rational(rounding == Rounding::Nearest ? 1 : 0) / 2) * unit;
}

Rational shortestBetween(double low, double high) {
    for (int digits = 1;; ++digits)
        if (Rational found = withDigits(low, digits, Rounding::Up); found <= high || digits == 17)
            return found;
}

std::string formulaOfNumber(const Rational& value) {
    return withDigits(value, 15) == value ? exactText(nearestDouble(value)) : "(" + value.get_str() + ")";
}

std::string timesFormula(const Rational& factor, const std::string& formula) {
    return factor == 1 ? formula : formulaOfNumber(factor) + "*" + formula;
}

std::string plusNumber(const std::string& formula, const Rational& offset) {
    return offset == 0 ? formula : formula + (offset > 0 ? " + " : " - ") + formulaOfNumber(abs(offset));
}

std::string Figures::of(const Rational& value) {
    static constexpr long largestWholePart = 99;
    const Rational near = withDigits(value, digits_);
    if (near != value && abs(value.get_num()) <= largestWholePart && value.get_den() <= largestWholePart)
        return (value < 0 ? "-\\tfrac{" : "\\tfrac{") + mpz_class(abs(value.get_num())).get_str() + "}{" +
               value.get_den().get_str() + "}";
    rounded_ = rounded_ || near != value;
    return latexOfNumber(nearestDouble(near));
}

std::string Figures::sum(const std::vector<std::pair<Rational, std::string>>& terms) {
    std::string text;
    for (const auto& [weight, name] : terms) {
        if (weight == 0)
            continue;
        text += weight < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
        text +=
            abs(weight) == 1 && !name.empty() ? name : of(abs(weight)) + (name.empty() ? "" : "\\," + name);
    }
    return text.empty() ? "0" : text;
}

std::string Figures::sum(const InBasis<Rational>& vector, const Texts& names) {
    std::vector<std::pair<Rational, std::string>> terms;
    for (const auto& [place, weight] : vector)
        terms.emplace_back(weight, names.at(place));
    return sum(terms);
}

void Figures::confess(Page& page) const {
    if (rounded_)
        page.push_back(
            paragraph("Some numbers on this page are rounded. The proof was checked with all their "
                      "digits, which its script lists."));
}

Passage paragraph(std::string text) {
    return {Passage::Kind::Paragraph, {std::move(text)}};
}

Passage display(Texts lines) {
    return {Passage::Kind::Display, std::move(lines)};
}

std::string latexOfCode(const std::string& code) {
    return latexOf(Theorem{.bound = code}.parsedBound());
}

std::string jsonList(const Texts& entries) {
    return "[" + joined(entries, ", ") + "]";
}

std::string jsonText(const std::string& text) {
    STEPSCOPE_ASSERT(text.find_first_of("\"\\\n") == std::string::npos);
    return '"' + text + '"';
}

std::string jsonOfNumber(const Rational& number) {
    return jsonText(withDigits(number, 15) == number ? exactText(nearestDouble(number)) : number.get_str());
}

std::string jsonOfNumbers(const Rationals& numbers) {
    Texts entries;
    for (const Rational& number : numbers)
        entries.push_back(jsonOfNumber(number));
    return jsonList(entries);
}

std::string jsonOfPasses(const std::vector<PassOf<std::string>>& passes) {
    const auto rowsOf = [](const std::vector<Texts>& rows) {
        Texts lists;
        std::ranges::transform(rows, std::back_inserter(lists), jsonList);
        return jsonList(lists);
    };
    Texts entries;
    for (const PassOf<std::string>& plain : passes) {
        const auto pass = plain.converted(jsonText);
        Texts kinds;
        for (const CallKind kind : pass.kinds)
            kinds.push_back(
                jsonText(std::array{"gradient", "prox", "implicit"}.at(static_cast<std::size_t>(kind))));
        entries.push_back("\n  {\"calls\": " + jsonList(kinds) + ",\n   \"points\": " + rowsOf(pass.points) +
                          ",\n   \"next\": " + rowsOf(pass.next) +
                          ",\n   \"measured\": " + rowsOf(pass.measured) + "}");
    }
    return jsonList(entries);
}

std::string jsonOfPasses(const std::vector<PassOf<Rational>>& passes) {
    std::vector<PassOf<std::string>> written;
    written.reserve(passes.size());
    for (const PassOf<Rational>& pass : passes)
        written.push_back(pass.converted([](const Rational& weight) { return weight.get_str(); }));
    return jsonOfPasses(written);
}

std::string scriptFrom(const Texts& files, const std::vector<std::pair<std::string, std::string>>& data) {
    Texts entries;
    for (const auto& [key, value] : data)
        entries.push_back(" " + jsonText(key) + ": " + value);
    std::string script = "THEOREM = \"\"\"{\n" + joined(entries, ",\n") + "\n}\"\"\"\n";
    for (const std::string& name : files) {
        script += "\n\n";
        // A file's imports of the others go, and so does a part that only runs it on its own.
        const std::string code = proof::scriptFile(name);
        for (std::string_view rest = std::string_view(code).substr(0, code.find("DATA = ")); !rest.empty();) {
            const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
            rest.remove_prefix(line.size());
            const auto imports = [line](const std::string& file) {
                return line.starts_with("from " + file + " ");
            };
            if (std::ranges::none_of(files, imports) && !line.starts_with("THEOREM = "))
                script += line;
        }
    }
    return script;
}

} // namespace stepscope::theorem
