#include "core/method/equations/tokens.h"

#include "core/base/text.h"
#include "core/base/unicode.h"
#include "core/method/equations/latex_commands.h"
#include "core/method/equations/layout.h"
#include "core/method/equations/prose.h"
#include "core/method/equations/spellings.h"

#include <algorithm>
#include <utility>

namespace stepscope::equations {
namespace {

bool isLatin(char32_t code) {
    return (code >= U'a' && code <= U'z') || (code >= U'A' && code <= U'Z');
}

/// Whether it is a letter of a language other than English. Greek letters do not count: each is a name.
bool isForeign(char32_t code) {
    return (code >= 0xC0 && code <= 0x24F && code != U'÷') || (code >= 0x400 && code <= 0x1EFF) ||
           (code >= 0x3040 && code <= 0xD7AF);
}

bool isFigure(char32_t code) {
    return code >= U'0' && code <= U'9';
}

std::string accentOf(char32_t code) {
    if (code == U'\u0302' || code == U'ˆ')
        return "hat";
    if (code == U'\u0304' || code == U'\u0305' || code == U'¯')
        return "bar";
    return code == U'\u0303' || code == U'˜' ? "tilde" : "";
}

/// In the source of a Python docstring, every backslash is doubled.
std::vector<Letter> withSingleBackslashes(std::vector<Letter> letters, std::string_view text) {
    bool hasCommand = false;
    for (std::size_t start = text.find('\\'); start != std::string_view::npos;) {
        const std::size_t end = std::min(text.find_first_not_of('\\', start), text.size());
        if ((end - start) % 2 != 0)
            return letters;
        const std::string_view name =
            text.substr(end, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", end) - end);
        hasCommand = hasCommand || greekLetter(name) != 0 || isAmong(name, "nabla frac begin");
        start = text.find('\\', end);
    }
    std::vector<Letter> single;
    for (std::size_t i = 0; i < letters.size(); i += hasCommand && letters[i].code == U'\\' ? 2 : 1)
        single.push_back(letters[i]);
    return single;
}

class Lexer {
public:
    Lexer(std::string_view text, bool inBefore)
        : letters_(withSingleBackslashes(plainLetters(text, inBefore), text)),
          latex_(text.find('\\') != std::string_view::npos) {}

    Tokens read() && {
        while (position_ < letters_.size()) {
            place_ = letters_[position_].place;
            readOne();
        }
        return std::move(tokens_);
    }

private:
    /// What a pair of braces is for.
    enum class Group { Maths, Font, Upright, Labelled };

    [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
        return position_ + ahead < letters_.size() ? letters_[position_ + ahead].code : U'\0';
    }

    bool take(std::u32string_view codes) {
        for (std::size_t i = 0; i < codes.size(); ++i)
            if (peek(i) != codes[i])
                return false;
        position_ += codes.size();
        return true;
    }

    template <class Test>
    std::string takeWhile(const Test& test) {
        std::string text;
        for (; position_ < letters_.size() && test(peek()); ++position_)
            text += utf8Of(peek());
        return text;
    }

    void skipSpaces() {
        takeWhile([](char32_t code) { return code == U' '; });
    }

    void add(Token::Kind kind, std::string text, bool whole = false) {
        tokens_.push_back({kind, std::move(text), place_, std::exchange(spaced_, false), whole});
        tokens_.back().formula = inFormula_ || environments_ > 0 ? formulas_ : 0;
    }
    void addSymbol(std::string text) { add(Token::Kind::Symbol, std::move(text)); }

    void addBreak(bool soft) {
        addSymbol("\n");
        tokens_.back().soft = soft;
    }

    void readOne() {
        const char32_t code = peek();
        // The marks /// and //! start the documentation of Rust and C++, which the user meant to paste.
        if (take(U" ") || (!inMatrix_ && take(U"&")) || take(U"~") || take(U"`") || take(U"///") ||
            take(U"//!"))
            spaced_ = true;
        else if (code == U'#' || code == U'▷' || (latex_ && code == U'%') || take(U"//"))
            takeWhile([](char32_t next) { return next != U'\n'; });
        else if (take(U"$$") || take(U"$"))
            setInFormula(!inFormula_);
        else if (take(U"\\(") || take(U"\\)"))
            setInFormula(letters_[position_ - 1].code == U'(');
        else if (take(U"\\"))
            readCommand();
        else if (isFigure(code) || (code == U'.' && isFigure(peek(1))))
            readNumber();
        else if (isLatin(code) || isForeign(code))
            readWord();
        else if (code == U'{' || code == U'}')
            readBrace();
        else if (take(U":=") || take(U"<-"))
            addSymbol("←");
        else
            readSign();
    }

    void setInFormula(bool inside) {
        formulas_ += inside && environments_ == 0 ? 1 : 0;
        inFormula_ = inside;
        spaced_ = true;
    }

    /// LaTeX writes the name learning_rate as learning\_rate.
    void readWord() {
        std::string word = takeWhile([](char32_t code) { return isLatin(code) || isForeign(code); });
        while (isLatin(peek(2)) && take(U"\\_"))
            word += "_" + takeWhile(isLatin);
        const bool whole =
            std::ranges::count(groups_, Group::Upright) > 0 || word.find('_') != std::string::npos;
        add(Token::Kind::Word, std::move(word), whole);
    }

    void readSign() {
        for (const auto& [spelling, symbol] : {std::pair(U"...", "…"),
                                               {U". . .", "…"},
                                               {U"**", "^"},
                                               {U"||", "‖"},
                                               {U">=", "≥"},
                                               {U"<=", "≤"}}) {
            if (take(spelling)) {
                addSymbol(symbol);
                return;
            }
        }
        const char32_t code = letters_[position_++].code;
        if (!greekName(code).empty())
            add(Token::Kind::Word, greekName(code), true);
        else if (!accentOf(code).empty())
            addAccent(accentOf(code));
        else
            addSymbol(utf8Of(code));
    }

    /// An accent that directly follows a letter is on that letter.
    void addAccent(const std::string& accent) {
        if (spaced_ || tokens_.empty() || !tokens_.back().isWord()) {
            add(Token::Kind::Accent, accent);
            return;
        }
        Token letter = tokens_.back();
        if (!letter.whole && letter.text.size() > 1) {
            letter.text = {letter.text.back()};
            letter.spaced = false;
            tokens_.back().text.pop_back();
        } else {
            tokens_.pop_back();
        }
        tokens_.push_back({Token::Kind::Accent, accent, letter.place, std::exchange(letter.spaced, false)});
        tokens_.back().formula = letter.formula;
        tokens_.push_back(letter);
    }

    void readNumber() {
        std::string text = takeWhile(isFigure);
        if (peek() == U'.' && isFigure(peek(1)) && take(U"."))
            text += "." + takeWhile(isFigure);
        const std::size_t sign = peek(1) == U'-' || peek(1) == U'+' ? 1 : 0;
        if (peek() == U'e' && isFigure(peek(1 + sign))) {
            text += peek(1) == U'-' ? "e-" : "e";
            position_ += 1 + sign;
            text += takeWhile(isFigure);
        }
        add(Token::Kind::Number, text);
    }

    void readBrace() {
        if (take(U"{")) {
            // Wikipedia wraps each formula in {\displaystyle …}.
            const bool wraps = take(U"\\displaystyle") || take(U"\\textstyle");
            groups_.push_back(wraps ? Group::Font : Group::Maths);
            addSymbol(wraps ? "\n" : "{");
            return;
        }
        take(U"}");
        if (groups_.empty() || groups_.back() == Group::Maths)
            addSymbol("}");
        if (groups_.empty())
            return;
        if (groups_.back() == Group::Labelled)
            skipLabel();
        groups_.pop_back();
    }

    /// Skips the label of \underbrace{…}_{label}.
    void skipLabel() {
        skipSpaces();
        if (!take(U"_") && !take(U"^"))
            return;
        if (take(U"\\"))
            takeWhile(isLatin);
        else if (peek() != U'{')
            ++position_;
        takeArgument(U'{', U'}');
    }

    std::string takeArgument(char32_t opening, char32_t closing) {
        std::string text;
        for (int depth = 0; (depth > 0 || (text.empty() && peek() == opening)) && position_ < letters_.size();
             ++position_) {
            depth += (peek() == opening ? 1 : 0) - (peek() == closing ? 1 : 0);
            text += utf8Of(peek());
        }
        return text;
    }

    void readCommand() {
        std::string name = takeWhile(isLatin);
        if (name.empty() && position_ < letters_.size())
            name = utf8Of(letters_[position_++].code);
        if (name.starts_with("var") && greekLetter(name.substr(3)) != 0)
            name.erase(0, 3);
        if (const auto symbol = symbolsOfCommands().find(name); symbol != symbolsOfCommands().end())
            readSymbolCommand(name, symbol->second);
        else if (isAmong(name, "hat widehat bar overline tilde widetilde"))
            add(Token::Kind::Accent,
                name == "overline" ? "bar" : name.substr(name.starts_with("wide") ? 4 : 0));
        else if (isAmong(name, fontCommands) || isAmong(name, uprightCommands) ||
                 isAmong(name, labellingCommands))
            readFont(name);
        else if (isAmong(name, commandsWithIdleArgument))
            skipArguments(name);
        else if (isAmong(name, breakCommands))
            addBreak(name.ends_with("quad"));
        else if (wrapsFunctionWord())
            readFont("mathrm");
        else if (name == "ell")
            add(Token::Kind::Word, "l", true);
        else if (name == "left" || name == "right")
            addSizeMark(name);
        else if (name.size() > 1 && isLatin(static_cast<unsigned char>(name[0])) &&
                 !isAmong(name, layoutCommands))
            add(Token::Kind::Word, name, true);
        else
            spaced_ = true;
    }

    /// An author's own macro, as in \op{prox}, can only set a font.
    [[nodiscard]] bool wrapsFunctionWord() const {
        std::string word;
        while (isLatin(peek(word.size() + 1)))
            word += static_cast<char>(peek(word.size() + 1));
        return peek() == U'{' && peek(word.size() + 1) == U'}' && isFunctionWord(word);
    }

    void readSymbolCommand(const std::string& name, const std::string& symbol) {
        if (name == "[" || name == "]")
            setInFormula(name == "[");
        addSymbol(inMatrix_ && name == "\\" ? "," : symbol);
        if (name == "\\")
            takeArgument(U'[', U']');
        // \frac12 and \frac hL have arguments of one character.
        for (int argument = 0; symbol == "frac" && argument < 2; ++argument) {
            skipSpaces();
            if (!isFigure(peek()) && !isLatin(peek()))
                break;
            const Token::Kind kind = isFigure(peek()) ? Token::Kind::Number : Token::Kind::Word;
            addSymbol("{");
            add(kind, utf8Of(letters_[position_++].code), true);
            addSymbol("}");
        }
    }

    void readFont(const std::string& name) {
        if (isAmong(lowered(name), "for while until"))
            add(Token::Kind::Word, lowered(name), true);
        take(U"*");
        skipSpaces();
        if (isAmong(name, "textcolor overset underset stackrel"))
            takeArgument(U'{', U'}');
        if (!take(U"{"))
            return;
        const Group other = isAmong(name, uprightCommands) ? Group::Upright : Group::Font;
        groups_.push_back(name.ends_with("brace") ? Group::Labelled : other);
    }

    void skipArguments(const std::string& name) {
        take(U"*");
        skipSpaces();
        const std::string argument = takeArgument(U'{', U'}');
        if (name == "begin") {
            takeArgument(U'[', U']');
            if (argument.starts_with("{array") || argument.starts_with("{alignat") ||
                argument.starts_with("{alignedat"))
                takeArgument(U'{', U'}');
        }
        if (name == "rule")
            takeArgument(U'{', U'}');
        const std::string kind =
            argument.substr(std::min<std::size_t>(argument.size(), 1), argument.find_first_of("*}") - 1);
        if (isAmong(kind, mathsEnvironments) && isAmong(name, "begin end")) {
            formulas_ += !inFormula_ && environments_ == 0 ? 1 : 0;
            environments_ = std::max(environments_ + (name == "begin" ? 1 : -1), 0);
        }
        if (isAmong(kind, "pmatrix bmatrix"))
            addEdgeOfMatrix(name == "begin");
        else if (name == "begin" || name == "end")
            addSymbol("\n");
    }

    /// For \left and \right. Whether their brackets mean anything is decided once all tokens are there.
    void addSizeMark(const std::string& side) {
        skipSpaces();
        addSymbol(take(U".") ? side + "." : side);
    }

    /// A column vector is read as the list (a, b).
    void addEdgeOfMatrix(bool opens) {
        inMatrix_ = opens;
        addSymbol(opens ? "left" : "right");
        addSymbol(opens ? "(" : ")");
    }

    std::vector<Letter> letters_;
    bool latex_;
    std::size_t position_ = 0;
    Place place_;
    bool spaced_ = false;
    bool inMatrix_ = false;
    bool inFormula_ = false; ///< Between two $, or the like.
    int environments_ = 0;   ///< How many such as "align" are open.
    int formulas_ = 0;
    std::vector<Group> groups_;
    Tokens tokens_;
};

} // namespace

Tokens unchangedTokensOf(std::string_view text) {
    Tokens tokens = Lexer(text, false).read();
    dropDecoration(tokens);
    return tokens;
}

Tokens tokensOf(std::string_view text, bool inBefore) {
    Tokens tokens = Lexer(text, inBefore).read();
    dropDecoration(tokens);
    dropProse(tokens);
    unifySpellings(tokens);
    return tokens;
}

} // namespace stepscope::equations
