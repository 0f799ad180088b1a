#include "core/method/equations/solves.h"

#include <algorithm>
#include <utility>

namespace stepscope::equations {
namespace {

using NodeTest = std::function<bool(const Node&)>;

Node plainNumber(const char* text, Place place) {
    return {Node::Kind::Number, text, place};
}

Node opposite(Node node) {
    if (node.calls(Negate))
        return std::move(node.operands.front());
    if (node.calls(Multiply, Divide) && node.operands.front().calls(Negate))
        return withoutFactorOne(
            callOf(node.operation, node.place, opposite(node.operands.front()), node.operands.back()));
    return callOf(Negate, node.place, node);
}

/// rest + factor·unknown. A part that is 0 is absent.
struct Linear {
    std::optional<Node> rest;
    std::optional<Node> factor;
};

/// Nothing unless the tree is a sum in which the unknown is only multiplied and divided by other things.
std::optional<Linear> linearIn(const Node& node, const NodeTest& isUnknown) {
    if (isUnknown(node))
        return Linear{.factor = plainNumber("1", node.place)};
    if (!anyNode(node, isUnknown))
        return Linear{node};
    if (!node.calls(Add, Subtract, Negate, Multiply, Divide))
        return std::nullopt;
    const auto left = node.calls(Negate) ? Linear() : linearIn(node.operands.front(), isUnknown);
    const auto right = linearIn(node.operands.back(), isUnknown);
    if (!left || !right || (right->factor && (node.calls(Divide) || (node.calls(Multiply) && left->factor))))
        return std::nullopt;
    const auto partOf = [&](std::optional<Node> Linear::* part) -> std::optional<Node> {
        std::optional<Node> first = *left.*part;
        std::optional<Node> second = *right.*part;
        if (node.calls(Multiply, Divide))
            (left->factor ? second : first) = left->factor ? right->rest : left->rest;
        if (first && second)
            return withoutFactorOne(callOf(node.operation, node.place, *first, *second));
        if (node.calls(Multiply, Divide))
            return std::nullopt;
        return second && !node.calls(Add) ? opposite(*second) : (first ? first : second);
    };
    return Linear{partOf(&Linear::rest), partOf(&Linear::factor)};
}

bool isSameName(const Node& node, const Node& name) {
    return node.kind == Node::Kind::Name && node.text == name.text && node.offset == name.offset &&
           node.entry == name.entry;
}

void solveForNewPoint(Equation& equation) {
    const Node& target = equation.targets.front();
    if (!target.offset)
        return;
    const auto parts = linearIn(*equation.value, [&target](const Node& node) {
        return node.calls(Gradient) && isSameName(node.operands.front(), target);
    });
    if (parts && parts->factor && parts->rest)
        equation.value = callOf(ProxF, target.place, *parts->rest, opposite(*parts->factor));
}

/// A product of numbers, as its factors above and below the bar. Keeping them apart shows which name is the
/// step.
struct Fraction {
    std::vector<Node> above;
    std::vector<Node> below;

    void take(const Node& node, bool inverted) {
        if (node.calls(Multiply, Divide)) {
            take(node.operands.front(), inverted);
            take(node.operands.back(), inverted != node.calls(Divide));
            return;
        }
        std::vector<Node>& others = inverted ? above : below;
        const auto same = std::ranges::find_if(others, [&node](const Node& other) {
            return other.kind == Node::Kind::Number && other.text == node.text;
        });
        if (same != others.end())
            others.erase(same);
        else if (node.text != "1")
            (inverted ? below : above).push_back(node);
    }

    [[nodiscard]] Node tree(Place place) const {
        Node result = plainNumber("1", place);
        for (const Node& factor : above)
            result = withoutFactorOne(callOf(Multiply, place, result, factor));
        for (const Node& factor : below)
            result = callOf(Divide, place, result, factor);
        return result;
    }
};

/// c·f(x) + d·‖x − z‖² has its minimum at prox_f(z, c/(2d)).
std::optional<Node> proximalStepOf(const Node& body) {
    const auto isSquare = [](const Node& node) {
        return node.calls(Power) && node.operands.front().calls(Norm) && node.operands.back().text == "2";
    };
    std::vector<Node> values;
    std::vector<Node> squares;
    forEachNode(body, [&](const Node& node) {
        if (node.calls(Value) || isSquare(node))
            (isSquare(node) ? squares : values).push_back(node);
    });
    if (values.size() != 1 || squares.size() != 1)
        return std::nullopt;
    const Node& x = values.front().operands.front();
    const auto isX = [&x](const Node& node) { return isSameName(node, x); };
    const auto ofValue = linearIn(body, [](const Node& node) { return node.calls(Value); });
    const auto ofSquare = ofValue && ofValue->rest ? linearIn(*ofValue->rest, isSquare) : std::nullopt;
    const auto distance = linearIn(squares.front().operands.front().operands.front(), isX);
    if (x.offset || !ofSquare || ofSquare->rest || !distance || !distance->rest || !distance->factor ||
        anyNode(*ofValue->factor, isX) || anyNode(*ofSquare->factor, isX))
        return std::nullopt;
    const bool subtractsX = opposite(*distance->factor).text == "1";
    if (!subtractsX && distance->factor->text != "1")
        return std::nullopt;
    Fraction step;
    step.take(*ofValue->factor, false);
    step.take(*ofSquare->factor, true);
    step.take(plainNumber("2", body.place), true);
    return callOf(ProxF, body.place, subtractsX ? *distance->rest : opposite(*distance->rest),
                  step.tree(body.place));
}

void spellOutMinimum(Node& node, const Node& target) {
    if (!node.calls(LineMinimum))
        return;
    const Node body = node.operands.front();
    const Node unknown{Node::Kind::Name, node.text.empty() ? target.text : node.text};
    const auto line = body.calls(Value)
                          ? linearIn(body.operands.front(),
                                     [&unknown](const Node& part) { return isSameName(part, unknown); })
                          : std::nullopt;
    if (line && line->rest && line->factor)
        node = callOf(LineMinimum, node.place, *line->rest, *line->factor);
    else if (auto step = proximalStepOf(body))
        node = std::move(*step);
    else
        throw node.place.error("only a minimisation of f(x) + ‖x − z‖²/(2t) over x, or of f(x + t d) over t, "
                               "can be solved here; write its solution, or a prox, as in prox_{t r}(v)");
}

bool isMatrix(const Node& node) {
    return node.calls(Hessian, HessianSolve) && node.operands.size() == 1;
}

/// The matrix that a product ends in, or null.
Node* lastMatrixOf(Node& product) {
    if (product.calls(Multiply, Negate, Dot))
        return lastMatrixOf(product.operands.back());
    return isMatrix(product) ? &product : nullptr;
}

void applyMatrix(Node& node) {
    if (node.operands.size() != 2)
        return;
    Node& left = node.operands.front();
    Node& right = node.operands.back();
    if (node.calls(Power) && isMatrix(left) && left.calls(Hessian) && opposite(right).text == "1") {
        node = callOf(HessianSolve, left.place, left.operands.front());
    } else if (node.calls(Divide) && isMatrix(right) && right.calls(Hessian)) {
        node = callOf(HessianSolve, right.place, right.operands.front(), left);
    } else if (Node* const matrix = node.calls(Multiply) ? lastMatrixOf(left) : nullptr) {
        matrix->operands.push_back(right);
        node = Node(left);
    }
}

/// No variable can hold a matrix, so H_k = ∇²f(x_k) is put into the equations that read H_k.
void substituteMatrices(std::vector<Equation>& equations) {
    const auto definesMatrix = [](const Equation& equation) {
        return equation.value && isMatrix(*equation.value);
    };
    std::vector<Equation> definitions;
    std::ranges::copy_if(equations, std::back_inserter(definitions), definesMatrix);
    std::erase_if(equations, definesMatrix);
    for (const Equation& definition : definitions) {
        const Node& name = definition.targets.front();
        const auto substitute = [&](Node& node) {
            if (node.kind == Node::Kind::Name && node.text == name.text && !isSameName(node, name))
                throw node.place.error("a Hessian can be used only with the index that it is set with");
            if (isSameName(node, name))
                node = *definition.value;
        };
        for (Equation& equation : equations)
            if (equation.value)
                forEachNode(*equation.value, substitute);
    }
}

} // namespace

void spellOutSolves(std::vector<Equation>& equations, const std::string& objective) {
    for (Equation& equation : equations)
        if (equation.value)
            forEachNode(*equation.value, applyMatrix);
    substituteMatrices(equations);
    for (Equation& equation : equations) {
        if (!equation.value)
            continue;
        forEachNode(*equation.value, applyMatrix);
        forEachNode(*equation.value, [&](Node& node) {
            if (isMatrix(node))
                throw node.place.error(
                    "the Hessian or its inverse must multiply a vector, as in ∇²f(x)^{-1} ∇f(x)");
            spellOutMinimum(node, equation.targets.front());
            if (!node.calls(Prox) || std::exchange(node.text, {}) != objective)
                return;
            node.operation = ProxF;
            node.operands.resize(2, plainNumber("1", node.place));
        });
        solveForNewPoint(equation);
    }
}

} // namespace stepscope::equations
