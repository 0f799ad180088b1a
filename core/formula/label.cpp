#include "core/formula/label.h"

#include "core/formula/latex_text.h"

#include <algorithm>
#include <array>

namespace stepscope {
namespace {

using MathKind = MathNode::Kind;

/// Each has a command and its character. Where two have the same character, the first one is written.
const std::vector<MathNode>& mathSymbols() {
    static const std::vector<MathNode> symbols = [] {
        std::vector<MathNode> all;
        const auto add = [&all](MathKind kind, std::string_view pairs) {
            while (!pairs.empty()) {
                const std::string command(takeWord(pairs));
                all.push_back({kind, std::string(takeWord(pairs)), command});
            }
        };
        add(MathKind::Letter,
            R"(\alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \iota ι )"
            R"(\vartheta ϑ \kappa κ \lambda λ \mu μ \nu ν \xi ξ \pi π \rho ρ \sigma σ \tau τ \upsilon υ )"
            R"(\phi ϕ \varphi φ \chi χ \psi ψ \omega ω)");
        add(MathKind::Upright,
            R"(\Gamma Γ \Delta Δ \Theta Θ \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Phi Φ \Psi Ψ \Omega Ω \ell ℓ )"
            R"(\nabla ∇ \partial ∂ \infty ∞ \sum ∑ \top ⊤ \langle ⟨ \rangle ⟩ \ldots … \dots … \{ { \} } \% % )"
            R"(\Vert ‖ \| ‖ \lVert ‖ \rVert ‖ | | \vert | \lvert | \rvert | ' ′ \log log \ln ln \exp exp )"
            R"(\min min \max max \sin sin \cos cos ( ( ) ) [ [ ] ] / / . . , , ; ; ! !)");
        add(MathKind::Binary, R"(+ + - − \pm ± \cdot · \times × \ast ∗ * ∗ \star ⋆)");
        add(MathKind::Relation,
            R"(= = < < > > : : \leq ≤ \le ≤ \geq ≥ \ge ≥ \neq ≠ \ne ≠ \approx ≈ \sim ∼ \in ∈ \to →)");
        return all;
    }();
    return symbols;
}

struct NotMaths : std::exception {};

class MathReader {
public:
    explicit MathReader(std::string_view text) : rest_(text) {}

    MathNode whole() {
        MathNode all = row(0);
        if (!rest_.empty())
            throw NotMaths();
        return all;
    }

private:
    static bool isLatin(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

    bool sees(char c) {
        while (rest_.starts_with(' '))
            rest_.remove_prefix(1);
        return rest_.starts_with(c);
    }

    /// A command, or one character.
    std::string_view token() {
        if (sees('}') || rest_.empty())
            throw NotMaths();
        std::size_t length = rest_.starts_with('\\') ? std::min<std::size_t>(2, rest_.size()) : 1;
        const bool isWord = length == 2 && isLatin(rest_[1]);
        while (length < rest_.size() &&
               (isWord ? isLatin(rest_[length]) : (static_cast<unsigned char>(rest_[length]) >> 6U) == 2))
            ++length;
        const std::string_view found = rest_.substr(0, length);
        rest_.remove_prefix(length);
        return found;
    }

    MathNode row(int depth) {
        MathNode all;
        while (!sees('}') && !rest_.empty()) {
            MathNode base = sees('_') || sees('^') ? MathNode() : atom(depth);
            std::array<MathNode, 2> scripts;
            while (sees('_') || sees('^')) {
                MathNode& script = scripts.at(token() == "_" ? 0 : 1);
                if (!script.empty())
                    throw NotMaths();
                script = atom(depth + 1);
            }
            if (!scripts[0].empty() || !scripts[1].empty())
                base = {MathKind::Scripts, {}, {}, {base, scripts[0], scripts[1]}};
            all.parts.push_back(std::move(base));
        }
        return all;
    }

    MathNode words() {
        const std::size_t end = sees('{') ? rest_.find('}') : std::string_view::npos;
        const std::string text(end == std::string_view::npos ? "" : rest_.substr(1, end - 1));
        std::string command;
        for (const char c : text) {
            if (!isLatin(c) && !isDigit(c) && c != ' ' && c != '.')
                throw NotMaths();
            command += c == ' ' ? std::string("\\ ") : std::string(1, c);
        }
        if (text.empty())
            throw NotMaths();
        rest_.remove_prefix(end + 1);
        return {MathKind::Upright, text, "\\mathrm{" + command + "}"};
    }

    MathNode atom(int depth) {
        static constexpr int deepest = 12;
        static constexpr std::array<std::pair<std::string_view, const char*>, 4> accents{
            {{"\\bar", "¯"}, {"\\hat", "ˆ"}, {"\\tilde", "˜"}, {"\\dot", "˙"}}};
        const std::string word(token());
        if (depth > deepest || (word == "\\sqrt" && sees('[')))
            throw NotMaths();
        if (word == "{") {
            MathNode group = row(depth + 1);
            if (!sees('}'))
                throw NotMaths();
            rest_.remove_prefix(1);
            return group;
        }
        if (word == "\\left" || word == "\\right")
            return atom(depth + 1);
        if (word == "\\frac" || word == "\\tfrac")
            return {MathKind::Fraction, {}, "\\frac", {atom(depth + 1), atom(depth + 1)}};
        if (word == "\\sqrt")
            return {MathKind::Root, {}, word, {atom(depth + 1)}};
        if (word == "\\mathrm" || word == "\\text" || word == "\\operatorname")
            return words();
        if (word == "\\," || word == "\\;" || word == "\\ " || word == "\\quad" || word == "~")
            return {MathKind::Space, {}, word == "~" ? "\\ " : word};
        for (const auto& [command, mark] : accents)
            if (word == command)
                return {MathKind::Accent, mark, word, {atom(depth + 1)}};
        return symbol(word);
    }

    static MathNode symbol(const std::string& word) {
        if (isLatin(word.front()) || isDigit(word.front()))
            return {isDigit(word.front()) ? MathKind::Upright : MathKind::Letter, word};
        const auto found = std::ranges::find_if(mathSymbols(), [&word](const MathNode& known) {
            return known.command == word || (known.text == word && word.size() > 1);
        });
        if (found == mathSymbols().end())
            throw NotMaths();
        return *std::ranges::find(mathSymbols(), found->text, &MathNode::text);
    }

    std::string_view rest_;
};

/// As in Pandoc, mathematics has no space inside its $ signs, and no digit after them. So prices stay text.
std::optional<LabelPart> mathsAtFront(std::string_view text) {
    const std::size_t end = text.starts_with('$') ? text.find('$', 1) : std::string_view::npos;
    if (end == std::string_view::npos || end == 1 || text[1] == ' ' || text[end - 1] == ' ' ||
        (end + 1 < text.size() && isDigit(text[end + 1])))
        return std::nullopt;
    try {
        return LabelPart{std::string(text.substr(0, end + 1)), MathReader(text.substr(1, end - 1)).whole()};
    } catch (const NotMaths&) {
        return std::nullopt;
    }
}

} // namespace

std::vector<LabelPart> partsOfLabel(std::string_view label) {
    std::vector<LabelPart> parts;
    while (!label.empty()) {
        const LabelPart part =
            mathsAtFront(label).value_or(LabelPart{std::string(label.substr(0, label.find('$', 1)))});
        label.remove_prefix(part.text.size());
        if (part.maths || parts.empty() || parts.back().maths)
            parts.push_back(part);
        else
            parts.back().text += part.text;
    }
    return parts;
}

Texts wordsOfLabel(std::string_view label) {
    Texts words{""};
    for (const LabelPart& part : partsOfLabel(label))
        for (const char c : part.text)
            if (c == ' ' && !part.maths)
                words.emplace_back();
            else
                words.back() += c;
    return words;
}

std::string latexOfMaths(const MathNode& node) {
    const auto braced = [](const MathNode& part) { return joined({"{", latexOfMaths(part), "}"}, ""); };
    // An empty group would be an error in matplotlib.
    const auto filled = [&braced](const MathNode& part) { return part.empty() ? "{\\,}" : braced(part); };
    std::string latex = node.command.empty() ? node.text : node.command;
    if (node.kind == MathKind::Scripts) {
        const MathNode& base = node.parts[0];
        return (base.kind == MathKind::Row ? filled(base) : latexOfMaths(base)) +
               (node.parts[1].empty() ? "" : "_" + braced(node.parts[1])) +
               (node.parts[2].empty() ? "" : "^" + braced(node.parts[2]));
    }
    for (const MathNode& part : node.parts)
        latex += node.kind == MathKind::Row && part.kind != MathKind::Row ? latexOfMaths(part) : filled(part);
    return node.parts.empty() && latex.size() > 2 && latex.back() != '}' ? latex + " " : latex;
}

std::string latexOfLabel(std::string_view label) {
    std::string latex;
    for (const auto& [text, maths] : partsOfLabel(label))
        latex += maths ? joined({"$", latexOfMaths(*maths), "$"}, "") : latexOfText(text);
    return latex;
}

} // namespace stepscope
