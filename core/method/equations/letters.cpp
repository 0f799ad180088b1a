#include "core/method/equations/letters.h"

#include "core/base/unicode.h"

#include <algorithm>
#include <array>

namespace stepscope::equations {
namespace {

/// In the order of Unicode, from α.
constexpr std::array<std::string_view, 25> greekNames{
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "varsigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

char32_t replaced(char32_t code, std::u32string_view from, std::u32string_view to) {
    const std::size_t place = from.find(code);
    return place == std::u32string_view::npos ? 0 : to[place];
}

/// Unicode's block of mathematical letters repeats the alphabets in each font.
char32_t withoutFont(char32_t code) {
    static constexpr std::u32string_view greek =
        U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
    if (code >= 0x1D400 && code <= 0x1D6A3) {
        const char32_t place = (code - 0x1D400) % 52;
        return place < 26 ? U'A' + place : U'a' + place - 26;
    }
    if (code >= 0x1D6A8 && code <= 0x1D7C9)
        return greek[(code - 0x1D6A8) % greek.size()];
    if (code >= 0x1D7CE && code <= 0x1D7FF)
        return U'0' + ((code - 0x1D7CE) % 10);
    const char32_t plain = replaced(
        code, U"ℎℓℒℝµϵϑϕϱ∆▽−–—‐∗×⋅∙•∘′’∥〈〉⟵≔≜⩾⋯⋆∕∣\u00A0\u2002\u2003\u2009\u200A\u202F\t\r⎧⎨⎩⎪，：；。（）",
        U"hlLRμεθφρΔ∇----**···⊙''‖⟨⟩←←=≥…*/|            ,:;.()");
    return plain != 0 ? plain : code;
}

/// What stands for a character that is several in one. Empty for any other.
std::u32string unfolded(char32_t code) {
    if (const char32_t base = replaced(code, U"ĝŝûŵŷẑ", U"gsuwyz"))
        return {base, U'\u0302'};
    if (const char32_t base = replaced(code, U"ḡȳū", U"gyu"))
        return {base, U'\u0304'};
    if (const char32_t base = replaced(code, U"ṽỹũ", U"vyu"))
        return {base, U'\u0303'};
    // A dot over a letter is a derivative by time, as a prime is.
    if (const char32_t base = replaced(code, U"ẋẏżẇẊẎ", U"xyzwXY"))
        return {base, U'\''};
    if (const char32_t base = replaced(code, U"ẍÿẅẌŸ", U"xywXY"))
        return {base, U'\'', U'\''};
    if (code == U'″' || code == U'\u0307')
        return code == U'″' ? U"''" : U"'";
    return code == U'½' ? U"{1/2}" : U"";
}

bool isInvisible(char32_t code) {
    return (code >= 0x200B && code <= 0x200D) || (code >= 0x2060 && code <= 0x2064) || code == 0xFEFF;
}

} // namespace

std::vector<Letter> plainLetters(std::string_view text, bool inBefore) {
    std::vector<Letter> letters;
    Place place{inBefore, 1, 0};
    const auto add = [&](std::u32string_view codes) {
        for (const char32_t code : codes)
            letters.push_back({code, place});
    };
    std::u32string_view open;
    for (const char32_t code : codePointsOf(text) + U'\n') {
        ++place.column;
        const char32_t low = replaced(code, U"₀₁₂₃₄₅₆₇₈₉₊₋ₖₙₜᵢⱼₛₘ", U"0123456789+-kntijsm");
        const char32_t high = replaced(code, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵏⁿᵗⁱᵀ", U"0123456789+-()kntiT");
        const std::u32string_view script = low != 0 ? U"_{" : U"^{";
        if (!open.empty() && (open != script || low + high == 0)) {
            add(U"}");
            open = {};
        }
        if (low + high != 0 && open.empty())
            add(open = script);
        if (const std::u32string several = unfolded(code); !several.empty())
            add(several);
        else if (!isInvisible(code))
            letters.push_back(
                {low + high != 0 ? static_cast<char32_t>(low + high) : withoutFont(code), place});
        if (code == U'\n')
            place = {inBefore, place.line + 1, 0};
    }
    return letters;
}

std::string greekName(char32_t code) {
    if (code >= U'α' && code <= U'ω')
        return std::string(greekNames[code - U'α']);
    if (code < U'Α' || code > U'Ω')
        return {};
    std::string name(greekNames[code - U'Α']);
    name[0] = static_cast<char>(name[0] - 'a' + 'A');
    return name;
}

char32_t greekLetter(std::string_view name) {
    for (const char32_t first : {U'α', U'Α'})
        for (char32_t code = first; code < first + greekNames.size(); ++code)
            if (name.size() > 1 && greekNames[code - first].substr(1) == name.substr(1) &&
                greekName(code) == name)
                return code;
    return 0;
}

std::string canonicalName(std::string_view name) {
    std::string canonical;
    for (const char32_t code : codePointsOf(name))
        if (const std::string greek = greekName(withoutFont(code)); code != U'_')
            canonical += greek.empty() ? utf8Of(code) : greek;
    return canonical;
}

} // namespace stepscope::equations
