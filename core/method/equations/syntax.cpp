// Parses one side of an equation by recursive descent. Unlike a rule, a paper writes products without a sign,
// and has fractions, norms, inner products and ∇. Where a text can be read in two ways, the parser either
// refuses it, or picks one reading and adds a "doubt": a sentence that tells the user of that choice.
#include "core/method/equations/syntax.h"

#include "core/base/numbers.h"
#include "core/method/equations/names.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope::equations {
namespace {

/// Trees are walked by recursion, so their depth must be limited.
constexpr int deepestNesting = 60;
constexpr std::size_t mostTokensInSide = 1000;

/// sum     := product {(+ | −) product}
/// product := signed {[* | · | /] signed}
/// signed  := (+ | −) signed | factor
/// factor  := primary {^ script} [⊤ factor]
class SideParser {
public:
    SideParser(Tokens tokens, Reading& reading, int depth = 0)
        : tokens_(std::move(tokens)), reading_(reading), notation_(reading.notation), depth_(depth) {}

    Node parse() && {
        if (tokens_.size() > mostTokensInSide)
            throw tokens_.front().place.error("this equation is too long; split it into several");
        Node result = sum();
        if (position_ < tokens_.size())
            failOnToken();
        return result;
    }

private:
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
        return tokenAt(tokens_, position_ + ahead);
    }
    [[nodiscard]] Place here() const { return tokens_[std::min(position_, tokens_.size() - 1)].place; }

    bool take(std::string_view symbol) {
        const bool found = peek().is(symbol);
        position_ += found ? 1 : 0;
        return found;
    }

    [[noreturn]] void failOnToken() const {
        if (position_ >= tokens_.size())
            throw here().error("the equation ends where a number, a name or a bracket should follow");
        if (peek().is("over"))
            throw here().error("write this fraction as \\frac{…}{…}");
        if (peek().is("∂"))
            throw here().error("write the gradient as ∇f(x)");
        throw here().error(peek().nesting() < 0 ? "this " + inQuotes(peek().text) + " closes no bracket"
                                                : "unexpected " + inQuotes(peek().text));
    }

    Node sum() {
        Node left = product();
        while (peek().isAny({"+", "-"})) {
            const Token sign = tokens_[position_++];
            Node right = product();
            const auto whole =
                right.kind == Node::Kind::Number ? subscriptOf(sign.text + right.text, "") : std::nullopt;
            if (left.kind == Node::Kind::Counter && whole) {
                left.offset = left.offset.value_or(0) + whole->entry.value_or(0);
                continue;
            }
            left = callOf(sign.is("+") ? Add : Subtract, sign.place, std::move(left), std::move(right));
        }
        return left;
    }

    [[nodiscard]] bool startsFactor() const {
        return position_ < tokens_.size() && (peek().kind != Token::Kind::Symbol || peek().nesting() > 0 ||
                                              peek().isAny({"∇", "√", "frac", "⌊"}) ||
                                              (peek().isAny({"‖", "|"}) && peek().text != closingBar_));
    }

    /// A PDF gives a fraction without its bar, as "1 2" or "1L". Nobody writes such a product. Only before a
    /// gradient is it clear where the denominator ends.
    bool followsLostBar(const Node& factor) {
        if (factor.kind != Node::Kind::Number || !(peek().isNumber() || factor.text == "1"))
            return false;
        if (factor.text != "1" || peek().text != "L" || !peek(1).is("∇"))
            throw here().error(
                "this can be a product, or a fraction that has lost its bar or an exponent its "
                "place; write *, / or ^, with brackets round a part that has several terms");
        reading_.doubts.emplace_back("1 L is read as the fraction 1/L, which has lost its bar.");
        return true;
    }

    Node product() {
        Node left = signedFactor();
        for (bool divided = false;;) {
            const Token sign = peek();
            Operation operation = Multiply;
            auto written = divided && !sign.spaced ? Node::Product::AfterDivisor : Node::Product::Plain;
            if (sign.isAny({"*", "⊙", "·", "/", "%"})) {
                ++position_;
                if (sign.isAny({"/", "%"}))
                    operation = sign.is("/") ? Divide : Mod;
                written = sign.is("·") ? Node::Product::Dotted : Node::Product::Plain;
            } else if (!startsFactor()) {
                return left;
            } else if (peek().isNumber() && left.kind != Node::Kind::Number &&
                       (position_ + 1 == tokens_.size() ||
                        (!notation_.latex && (notation_.flattened || !peek().spaced)))) {
                throw here().error(
                    "this number may be a power, an index or a denominator; write ^, _ or / before it");
            } else if (followsLostBar(left.calls(Multiply, Negate) ? left.operands.back() : left)) {
                operation = Divide;
            }
            left = callOf(operation, sign.place, std::move(left), signedFactor());
            left.product = operation == Multiply ? written : Node::Product::Plain;
            divided = operation == Divide;
        }
    }

    Node signedFactor() {
        if (++depth_ > deepestNesting)
            throw here().error("the equation is nested more than " + std::to_string(deepestNesting) +
                               " deep");
        const Place place = here();
        Node result;
        if (take("-"))
            result = callOf(Negate, place, signedFactor());
        else
            result = take("+") ? signedFactor() : factor();
        --depth_;
        return result;
    }

    Node factor() {
        Node base = primary();
        while (peek().isAny({"^", "⊤"})) {
            const Place place = here();
            const std::size_t end = peek().is("⊤") ? position_ + 1 : endOfGroup(tokens_, position_ + 1);
            const std::string script = spellingOf(std::span(tokens_).first(end).subspan(position_));
            if (isAmong(script, "⊤ ^⊤ ^T")) {
                position_ = end;
                return callOf(Dot, place, std::move(base), signedFactor());
            }
            ++position_;
            if (base.kind == Node::Kind::Name && script == "^" + notation_.letter &&
                !notation_.raised.empty() && !tokens_[position_ - 2].is(")"))
                reading_.doubts.push_back(spelt(base, notation_.letter) + script +
                                          " is read as a power. For a sequence of numbers, use a subscript.");
            base = callOf(Power, place, std::move(base), exponent());
        }
        return base;
    }

    Node exponent() {
        const Place place = here();
        if (take("-"))
            return callOf(Negate, place, exponent());
        return peek().isWord() && peek().text == notation_.letter && notation_.braceless
                   ? Node{Node::Kind::Counter, tokens_[position_++].text, place, {}, 0}
                   : primary();
    }

    /// After the opening bracket.
    void close(const Token& opening, std::string_view closing) {
        if (take(closing))
            return;
        if (position_ < tokens_.size() && !peek().assigns() && peek().nesting() == 0)
            failOnToken();
        throw opening.place.error("this " + inQuotes(opening.text) + " is never closed");
    }

    /// What stands in the brackets that open here, split at its commas.
    std::vector<Node> bracketed() {
        static const std::map<std::string, std::string> partners{
            {"(", ")"}, {"[", "]"}, {"{", "}"}, {"⟨", "⟩"}, {"‖", "‖"}, {"|", "|"}, {"⌊", "⌋"}};
        const Token opening = tokens_[position_++];
        const std::string outer = std::exchange(closingBar_, opening.text);
        std::vector<Node> parts{sum()};
        while (take(","))
            parts.push_back(sum());
        close(opening, partners.at(opening.text));
        closingBar_ = outer;
        return parts;
    }

    Node group() {
        const Token opening = peek();
        std::vector<Node> parts = bracketed();
        if (parts.size() != (opening.is("⟨") ? 2U : 1U))
            throw opening.place.error(
                opening.is("⟨") ? "an inner product needs two vectors, as in ⟨u, v⟩"
                                : "a comma cannot stand in these brackets; write decimals with a point");
        if (opening.is("‖") && peek().is("_")) {
            const std::size_t end = endOfGroup(tokens_, position_ + 1);
            if (spellingOf(std::span(tokens_).first(end).subspan(position_)) != "_2")
                throw here().error("only the Euclidean norm is known");
            position_ = end;
        }
        const std::map<std::string, Operation> functions{{"⟨", Dot}, {"‖", Norm}, {"|", Abs}, {"⌊", Floor}};
        if (functions.contains(opening.text))
            return callOn(functions.at(opening.text), opening.place, std::move(parts));
        // [u]_+ is the positive part.
        if (const std::size_t end = endOfGroup(tokens_, position_ + 1);
            peek().is("_") && spellingOf(std::span(tokens_).first(end).subspan(position_)) == "_+") {
            position_ = end;
            return callOf(Max, opening.place, std::move(parts.front()), Node{Node::Kind::Number, "0"});
        }
        if (opening.is("{") && parts.front().kind == Node::Kind::Name)
            position_ = readScripts(parts.front(), tokens_, position_, notation_);
        return std::move(parts.front());
    }

    Node primary() {
        const Token token = peek();
        if (token.nesting() > 0 || token.isAny({"‖", "|", "⌊"}))
            return group();
        if (!startsFactor())
            failOnToken();
        ++position_;
        if (token.isNumber() && !std::isfinite(parseNumber(token.text).value_or(notANumber)))
            throw token.place.error(inQuotes(token.text) + " is not a finite number");
        if (token.isNumber())
            return {Node::Kind::Number, token.text, token.place};
        if (token.isWord())
            return word(token);
        if (token.is("∇"))
            return gradient(token.place);
        if (++depth_ > deepestNesting)
            throw here().error("the equation is nested too deeply");
        Node result = prefixed(token);
        --depth_;
        return result;
    }

    /// After a root, a fraction or an accent.
    Node prefixed(const Token& token) {
        if (token.is("√") && peek().is("[") && peek(1).isNumber() && peek(2).is("]")) {
            Node exponent = callOf(Divide, token.place, Node{Node::Kind::Number, "1"}, group());
            return callOf(Power, token.place, primary(), std::move(exponent));
        }
        if (token.is("√") && peek().nesting() > 0)
            return callOf(Sqrt, token.place, group());
        if (token.is("√")) {
            Node root = callOf(Sqrt, token.place, factor());
            if (peek().isWord() && !peek().spaced)
                reading_.doubts.push_back(typeset(root, notation_.letter) +
                                          " is read with only that under the root. For more, add brackets.");
            return root;
        }
        if (token.is("frac")) {
            Node numerator = fractionPart();
            return callOf(Divide, token.place, std::move(numerator), fractionPart());
        }
        Node name = primary();
        if (name.kind != Node::Kind::Name)
            throw token.place.error("an accent can stand only on a name");
        name.text.insert(std::min(name.text.find('_'), name.text.size()), "_" + token.text);
        return name;
    }

    Node fractionPart() {
        const Place place = here();
        std::vector<Node> parts = peek().is("{") ? bracketed() : std::vector{primary()};
        if (parts.size() > 1)
            throw place.error("a comma cannot stand in a fraction; write decimals with a point");
        return std::move(parts.front());
    }

    [[nodiscard]] bool isOwnName(const std::string& word) const {
        return notation_.targets.contains(word) || notation_.declared.contains(word);
    }

    Node word(const Token& token) {
        const std::string& text = token.text;
        const bool own = isOwnName(text);
        if (isAmong(lowered(text), "arg argmin argmax"))
            return minimisation(token);
        if ((text == "grad" && (!own || peek().is("("))) || (isAmong(text, "f F") && !own && take("'")))
            return gradient(token.place);
        if (text == "g" && !own && peek().is("(") && !peek().spaced) {
            reading_.doubts.emplace_back("g(…) is read as the gradient. If g is a number, write g*(…).");
            return gradient(token.place);
        }
        if (const TermUse use = operatorAt(tokens_, position_ - 1, notation_); use != TermUse::None)
            return prox(use, token);
        if (!own && (isFunctionWord(text) || (text == "f" && peek().is("("))))
            return function(token);
        if (text == notation_.letter && !peek().is("_") && !(peek().isNumber() && !peek().spaced))
            return {Node::Kind::Counter, text, token.place, {}, 0};
        Node name{Node::Kind::Name, text, token.place};
        if (text == "Delta" && peek().isWord())
            name.text += "_" + tokens_[position_++].text;
        position_ = readScripts(name, tokens_, position_, notation_);
        if (!own && name.text == text && !name.offset && text.size() > 2 && greekLetter(text) == 0 &&
            text != "eps" && peek().isAny({"(", "{"}) && !peek().spaced)
            throw token.place.error(inQuotes(text) + " is not a known function; if it is a number, write " +
                                    text + "*(…)");
        return name;
    }

    /// Its text is the unknown, if the script names one. solves.h finds out what it minimises.
    Node minimisation(const Token& token) {
        if (lowered(token.text + (lowered(token.text) == "arg" ? tokenAt(tokens_, position_++).text : "")) !=
            "argmin")
            throw token.place.error(
                "only a minimisation can be solved here, as in argmin_x f(x) + ‖x − z‖²/(2t)");
        Node call = callOf(LineMinimum, token.place);
        if (take("_")) {
            const std::size_t end = endOfGroup(tokens_, position_);
            const Token& unknown = peek(peek().nesting() > 0 ? 1 : 0);
            if (const std::string script = spellingOf(std::span(tokens_).first(end).subspan(position_));
                script.find("∈") != std::string::npos && script.find("∈R") == std::string::npos)
                throw token.place.error(
                    "a minimisation over a set cannot be solved here; write its solution, or a prox");
            call.text = unknown.text;
            position_ = end;
        }
        call.operands.push_back(sum());
        return call;
    }

    Node function(const Token& token) {
        const std::map<std::string, std::string> synonyms{{"ln", "log"}, {"sgn", "sign"}};
        const std::string text = lowered(token.text);
        Node call = callOf(Min, token.place);
        while (functionName(call.operation) != (synonyms.contains(text) ? synonyms.at(text) : text)) {
            if (call.operation == Prox)
                throw token.place.error(inQuotes(token.text) + " is not a known function");
            call.operation = static_cast<Operation>(static_cast<int>(call.operation) + 1);
        }
        call.operands = peek().isAny({"(", "[", "{"}) ? bracketed() : std::vector{signedFactor()};
        const auto wanted = static_cast<std::size_t>(operandCount(call.operation));
        if (call.operands.size() < wanted || (call.operands.size() > wanted && !call.calls(Min, Max)))
            throw token.place.error(text + " takes " + countText(wanted, "argument"));
        if (text == "f" && call.operands.front().text.ends_with("_star"))
            return {Node::Kind::Name, "f_star", token.place};
        return call;
    }

    /// The 2 of ∇²f, or the second prime of f″. In grad**2 + 1 the power is a square, because no function or
    /// point follows it.
    bool takeSecondDerivative() {
        const std::size_t end = endOfGroup(tokens_, position_ + 1);
        if (!peek().is("^") || !(tokenAt(tokens_, end).isWord() || tokenAt(tokens_, end).nesting() > 0))
            return take("'");
        if (spellingOf(std::span(tokens_).first(end).subspan(position_)) != "^2")
            throw here().error("a method may use first and second derivatives, but no higher ones");
        position_ = end;
        return true;
    }

    /// Reads what follows a ∇. The function may have any name and scripts, as in ∇_θ J_t(θ).
    Node gradient(Place place) {
        Node function{Node::Kind::Name};
        const std::size_t start = position_;
        if (peek().is("_"))
            position_ = endOfGroup(tokens_, position_ + 1);
        const Operation operation = takeSecondDerivative() ? Hessian : Gradient;
        while ((peek().isWord() ||
                (peek().is("{") && peek(1).isWord() && peek(2).is("}") && function.text.empty())) &&
               !function.offset) {
            if (peek().is("{")) {
                tokens_.erase(tokens_.begin() + static_cast<std::ptrdiff_t>(position_ + 2));
                ++position_;
            }
            function = {Node::Kind::Name, tokens_[position_++].text};
            position_ = readScripts(function, tokens_, position_, notation_);
        }
        if (const std::string scripts = spellingOf(std::span(tokens_).first(position_).subspan(start));
            (scripts.find("_i") != std::string::npos || scripts.find("_j") != std::string::npos))
            reading_.doubts.push_back("∇" + scripts +
                                      " is read as the whole gradient. For a sample of the data, set batch.");
        // ∇w_t is the gradient at w_t.
        if (notation_.targets.contains(function.text) && !peek().isAny({"(", "[", "{"})) {
            function.place = place;
            return callOf(operation, place, std::move(function));
        }
        reading_.functions.noteGradient(function.text.substr(0, function.text.find('_')), place);
        // ∇f_k is the gradient at x_k, whatever x is called. An empty name stands for it.
        if (!peek().isAny({"(", "[", "{"}))
            return callOf(operation, place,
                          Node{Node::Kind::Name, "", place, {}, function.offset, function.entry});
        const std::size_t end = endOfGroup(tokens_, position_);
        const Token opening = tokens_[position_++];
        const std::string outer = std::exchange(closingBar_, "");
        Node point = sum();
        if (peek().isAny({",", ";"})) {
            reading_.doubts.emplace_back(
                "Only the first argument of the gradient is used. For noisy gradients, set noise or batch.");
            position_ = end - 1;
        }
        close(opening, std::string(1, ")]}"[std::string_view("([{").find(opening.text)]));
        closingBar_ = outer;
        return callOf(operation, place, std::move(point));
    }

    /// If no step is written, the call has only its point for now.
    Node prox(TermUse use, const Token& token) {
        Tokens script;
        while (peek().isAny({"_", "^"})) {
            if (!script.empty())
                script.push_back({Token::Kind::Symbol, ",", here()});
            for (const std::size_t end = endOfGroup(tokens_, ++position_); position_ < end; ++position_)
                script.push_back(peek());
        }
        if (use == TermUse::Projection && std::ranges::any_of(script, [](const Token& part) {
                return part.isNumber() || part.isAny({"+", "[", "≥"});
            }))
            reading_.doubts.push_back("The projection is onto the set that the objective has, and " +
                                      spellingOf(script) + " is not read.");
        Tokens step = reading_.functions.noteOperator(use, script, notation_, token.place);
        if (!peek().isAny({"(", "[", "{"}))
            throw token.place.error(token.text + " needs its argument in brackets");
        Node call = callOn(Prox, token.place, {});
        call.text = reading_.functions.lastOperand();
        call.operands = bracketed();
        if (!step.empty())
            call.operands.push_back(withoutFactorOne(SideParser(std::move(step), reading_, depth_).parse()));
        if (call.operands.size() > 2)
            throw token.place.error(token.text + " takes a point and one step");
        if (call.operands.size() == 1 && use == TermUse::Prox && call.text != reading_.functions.objective())
            reading_.doubts.push_back("The prox on line " + std::to_string(token.place.line) +
                                      " has no step, so it gets that of the gradient in it. For another "
                                      "step t, write prox_{t r}.");
        return call;
    }

    Tokens tokens_;
    Reading& reading_;
    const Notation& notation_;
    int depth_;
    std::size_t position_ = 0;
    std::string closingBar_; ///< A bar that would close a norm, and so opens none.
};

} // namespace

Node parseSide(Tokens tokens, Reading& reading) {
    return SideParser(std::move(tokens), reading).parse();
}

Node parseCondition(Tokens tokens, Reading& reading) {
    const std::map<std::string, Operation> comparisons{
        {"<", Less}, {"≤", AtMost}, {">", Greater}, {"≥", AtLeast}};
    const auto sign =
        std::ranges::find_if(tokens, [&](const Token& token) { return comparisons.contains(token.text); });
    if (sign == tokens.begin() || sign == tokens.end() || sign + 1 == tokens.end())
        return parseSide(std::move(tokens), reading);
    Node left = parseSide({tokens.begin(), sign}, reading);
    return callOf(comparisons.at(sign->text), sign->place, std::move(left),
                  parseSide({sign + 1, tokens.end()}, reading));
}

} // namespace stepscope::equations
