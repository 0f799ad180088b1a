#include "core/formula/latex_text.h"

#include "core/base/text.h"
#include "core/base/unicode.h"

#include <algorithm>
#include <map>
#include <utility>

namespace stepscope {
namespace {

/// What each character is in LaTeX's mathematics.
const std::map<char32_t, std::string>& mathematicalCharacters() {
    static const auto table = [] {
        // Each entry is the character and then its LaTeX.
        std::string_view entries =
            R"(α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
            κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau
            υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
            Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega −- ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot ∘\circ ∗* ⋆\star
            ≤\le ≥\ge ≠\ne ≈\approx ≡\equiv ∼\sim ≪\ll ≫\gg ∝\propto ∈\in ∞\infty ∇\nabla ∂\partial √\surd
            ∑\sum ∏\prod ∫\int ‖\| ⟨\langle ⟩\rangle →\to ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ↑\uparrow
            ↓\downarrow ℓ\ell ℝ\mathbf{R} ′' ″'' ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⅓\frac13 ⅔\frac23 ⅛\frac18)";
        std::map<char32_t, std::string> made;
        for (std::string_view entry = takeWord(entries); !entry.empty(); entry = takeWord(entries)) {
            const char32_t code = codePointsOf(entry).front();
            made[code] = entry.substr(utf8Of(code).size());
        }
        const auto addSeries = [&made](std::u32string_view codes, std::string_view plain,
                                       const std::string& start) {
            for (std::size_t i = 0; i < codes.size(); ++i)
                made[codes[i]] = start + plain[i] + "}";
        };
        addSeries(U"ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", "\\mathrm{");
        addSeries(U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᵏ", "0123456789+-()niTk", "{}^{");
        addSeries(U"₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙₖᵢⱼₜ", "0123456789+-()nkijt", "{}_{");
        return made;
    }();
    return table;
}

/// Accented Latin letters and common punctuation, except those that LaTeX's default font encoding lacks.
bool pdflatexReads(char32_t code) {
    const auto among = [code](std::u32string_view codes) {
        return codes.find(code) != std::u32string_view::npos;
    };
    return ((code >= U'¡' && code <= U'ž') || among(U"ȘșȚț–—‘’“”†‡•…€™")) &&
           !among(U"«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų");
}

std::string latexOfCharacter(char32_t code) {
    static const std::map<char32_t, std::string> words{{U'\\', "textbackslash"},  {U'~', "textasciitilde"},
                                                       {U'^', "textasciicircum"}, {U'<', "textless"},
                                                       {U'>', "textgreater"},     {U'|', "textbar"}};
    if (words.contains(code))
        return "\\" + words.at(code) + "{}";
    if (std::u32string_view(U"&%$#_{}").find(code) != std::u32string_view::npos)
        return "\\" + utf8Of(code);
    const bool blank =
        code < U' ' || (code >= 0x7F && code <= 0xA0) || (code >= 0x2000 && code <= 0x200B) || code == 0x202F;
    if (blank)
        return " ";
    if (const auto found = mathematicalCharacters().find(code); found != mathematicalCharacters().end())
        return "\\ensuremath{" + found->second + "}";
    if (code < 0x7F || pdflatexReads(code))
        return utf8Of(code);
    std::string number;
    for (char32_t rest = code; rest > 0 || number.size() < 4; rest /= 16)
        number.insert(0, 1, "0123456789ABCDEF"[rest % 16]);
    return "{\\ifdefined\\Umathchar " + utf8Of(code) + "\\else[U+" + number + "]\\fi}";
}

/// In maths mode.
std::string latexOfSymbol(char32_t code) {
    if (const auto found = mathematicalCharacters().find(code); found != mathematicalCharacters().end())
        return found->second + " ";
    const std::string plain = latexOfCharacter(code);
    return std::u32string_view(U"<>|").find(code) != std::u32string_view::npos ? utf8Of(code)
           : plain.size() == 1                                                 ? plain
                                                                               : "\\text{" + plain + "}";
}

} // namespace

std::string latexOfText(std::string_view text) {
    // At the start of a table's row, these would be taken for options of the line break before it.
    std::string escaped = text.starts_with('[') || text.starts_with('*') ? "{}" : "";
    for (const char32_t code : codePointsOf(text))
        escaped += latexOfCharacter(code);
    return escaped;
}

std::string latexOfTypeset(std::string_view text) {
    const auto isLetter = [](char32_t code) { return (code | 0x20U) >= U'a' && (code | 0x20U) <= U'z'; };
    std::string latex;
    // What each open bracket began with, and the scripts that the last symbol has got.
    std::u32string open;
    std::u32string scripts;
    const std::u32string codes = codePointsOf(text);
    for (std::u32string_view rest = codes; !rest.empty();) {
        const char32_t code = rest.front();
        std::size_t length =
            static_cast<std::size_t>(std::ranges::find_if_not(rest, isLetter) - rest.begin());
        const std::u32string earlier = std::exchange(scripts, {});
        if (rest.starts_with(U"_{") || rest.starts_with(U"^{") || rest.starts_with(U"√(")) {
            latex += code == U'√'
                         ? "\\sqrt{"
                         : (earlier.find(code) == std::u32string::npos ? "" : "{}") + utf8Of(code) + "{";
            open += code;
            length = 2;
        } else if (!open.empty() && open.back() != U'(' && code == (open.back() == U'√' ? U')' : U'}')) {
            latex += '}';
            scripts = open.back() == U'_' ? U"_" : U"_^";
            open.pop_back();
        } else if (length > 1) {
            latex += "\\mathrm{" + std::string(rest.begin(), rest.begin() + length) + "}";
        } else {
            latex += latexOfSymbol(code);
            scripts = latex.ends_with("} ") || latex.ends_with("' ") ? U"_^" : U"";
            if (code == U'(')
                open += code;
            else if (code == U')' && open.ends_with(U'('))
                open.pop_back();
        }
        rest.remove_prefix(std::max<std::size_t>(length, 1));
    }
    std::erase(open, U'(');
    return latex + std::string(open.size(), '}');
}

std::string characterOfLatex(std::string_view command) {
    const auto& table = mathematicalCharacters();
    const auto found = std::ranges::find(table, command, [](const auto& entry) { return entry.second; });
    return found == table.end() ? "" : utf8Of(found->first);
}

} // namespace stepscope
