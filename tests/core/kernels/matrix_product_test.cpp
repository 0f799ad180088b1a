#include "core/kernels/matrix_product.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

class MatrixProductTest : public QObject {
    Q_OBJECT

private slots:
    void agreesWithThePlainLoopsForAnyShape() {
        QVERIFY(holds([] {
            const std::size_t rows = 1 + anyIndex(40);
            const bool lower = anyIndex(2) == 0;
            const std::size_t columns = lower ? rows : 1 + anyIndex(20);
            const std::size_t depth = 1 + anyIndex(anyIndex(8) == 0 ? 300 : 10);
            const std::size_t stride = std::max(rows, columns) + anyIndex(3);
            // Small whole numbers, so that the order of the sums does not matter.
            const auto filled = [stride](std::size_t count, std::size_t salt) {
                Vector values(count * stride);
                for (std::size_t i = 0; i < values.size(); ++i)
                    values[i] = static_cast<double>(((i * i) + (salt * i)) % 11) - 5;
                return values;
            };
            const Vector a = filled(depth, 1);
            const Vector b = filled(depth, 2);
            const Vector before = filled(columns, 3);
            Vector c = before;
            kernels::addProduct({c.data(), rows, columns, stride}, -2, {a.data(), rows, depth, stride},
                                {b.data(), columns, depth, stride},
                                lower ? kernels::Triangle::Lower : kernels::Triangle::Both);
            std::size_t wrong = 0;
            for (std::size_t j = 0; j < columns; ++j) {
                for (std::size_t i = lower ? j : 0; i < stride; ++i) {
                    double expected = before[(j * stride) + i];
                    for (std::size_t k = 0; i < rows && k < depth; ++k)
                        expected -= 2 * a[(k * stride) + i] * b[(k * stride) + j];
                    wrong += c[(j * stride) + i] == expected ? 0 : 1;
                }
            }
            RC_ASSERT(wrong == 0U);
        }));
    }
};

STEPSCOPE_TEST(MatrixProductTest)
#include "matrix_product_test.moc"
