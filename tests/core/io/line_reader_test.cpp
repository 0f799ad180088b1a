#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

#include <QStringEncoder>

#include <archive.h>
#include <archive_entry.h>

using namespace stepscope;
using namespace stepscope::test;

namespace {

Texts linesOf(std::string_view bytes) {
    const Scratch scratch;
    LineReader reader(scratch.write("dätä 数据", bytes), Task::unwatched());
    Texts lines;
    while (const auto line = reader.next())
        lines.emplace_back(*line);
    return lines;
}

std::string encoded(const QString& text, QStringConverter::Encoding encoding, bool mark) {
    return QByteArray(QStringEncoder(encoding, mark ? QStringConverter::Flag::WriteBom
                                                    : QStringConverter::Flag::Default)
                          .encode(text))
        .toStdString();
}

std::string compressed(std::string_view text, int (*addFilter)(archive*)) {
    std::string bytes(text.size() + 1000, '\0');
    std::size_t used = 0;
    const std::unique_ptr<archive, int (*)(archive*)> writer(archive_write_new(), archive_write_free);
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    addFilter(writer.get());
    archive_write_set_format_raw(writer.get());
    archive_write_set_bytes_in_last_block(writer.get(), 1);
    archive_write_open_memory(writer.get(), bytes.data(), bytes.size(), &used);
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_write_header(writer.get(), entry.get());
    archive_write_data(writer.get(), text.data(), text.size());
    archive_write_close(writer.get());
    return bytes.substr(0, used);
}

} // namespace

class LineReaderTest : public QObject {
    Q_OBJECT

private slots:
    void takesEveryLineEnding() {
        for (const char* const bytes : {"a\n\nb\n", "a\r\n\r\nb\r\n", "a\r\rb", "a\n\r\nb", "a\r\n\nb\x1A"})
            QCOMPARE(linesOf(bytes), Texts({"a", "", "b"}));
    }

    void takesEveryEncoding() {
        const QString text = "größe €\r\n2\n";
        const Texts expected{"größe €", "2"};
        for (const bool mark : {true, false})
            for (const auto encoding :
                 {QStringConverter::Utf8, QStringConverter::Utf16LE, QStringConverter::Utf16BE})
                QCOMPARE(linesOf(encoded(text, encoding, mark)), expected);
        QCOMPARE(linesOf(encoded(text, QStringConverter::Utf32LE, true)), expected);
        QCOMPARE(linesOf("gr\xF6\xDF"
                         "e \x80\n2"),
                 expected);
    }

    void nothingBreaksWhereTheFileIsReadInPieces() {
        // Lines of an odd length put every kind of character across some boundary.
        QString text;
        for (int line = 0; line < 150'000; ++line)
            text += "é𝑥ab\r\n";
        for (const auto encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE})
            QVERIFY(linesOf(encoded("a" + text, encoding, true)).size() == 150'000);
        QCOMPARE(std::ranges::count(linesOf(encoded(text + "x", QStringConverter::Utf16BE, true)), "é𝑥ab"),
                 150'000);
    }

    void tellsCompressionByContentAndNoticesDamage() {
        std::string text;
        for (int row = 0; row < 3000; ++row)
            text += "1 1:" + std::to_string(row * 7919 % 10007) + "\n";
        for (const auto addFilter :
             {archive_write_add_filter_gzip, archive_write_add_filter_bzip2, archive_write_add_filter_xz}) {
            std::string bytes = compressed(text, addFilter);
            QVERIFY(load(bytes).rows == load(text).rows);
            QVERIFY_CONTAINS(loadError(bytes.substr(0, bytes.size() / 2)), "damaged or cut short");
            for (const std::string& tail :
                 {std::string("1 1:1\n"), bytes.substr(0, 1), bytes.substr(0, 5), bytes.substr(0, 12)})
                QVERIFY_CONTAINS(loadError(bytes + tail), "damaged or cut short");
            QCOMPARE(load(bytes + bytes).rows.size(), 6000U);
            // All the text is there, and it ends with a whole buffer.
            const std::string round =
                compressed(text + std::string((1U << 17U) - text.size(), '\n'), addFilter);
            QVERIFY_CONTAINS(loadError(round.substr(0, round.size() - 4)), "damaged or cut short");
            bytes[bytes.size() - 6] ^= 1;
            QVERIFY_CONTAINS(loadError(bytes), "damaged or cut short");
        }
    }

    void refusesAnArchiveThatWouldExpandBeyondMemory() {
        for (const std::string line : {"1 1:1 2:1 3:1\n", "             \n"}) {
            std::string text;
            while (text.size() < 400'000)
                text += line;
            // Archives may be joined end to end. The rest of this one is a hole, which costs no disk.
            const std::string member = compressed(text, archive_write_add_filter_bzip2);
            std::string bytes;
            for (int count = 0; count < 100; ++count)
                bytes += member;
            const Scratch scratch;
            const auto path = scratch.write("bomb", bytes);
            std::filesystem::resize_file(path, 50'000'000'000);
            QVERIFY_CONTAINS(errorOf([&] { readDataFile(path); }).what(), "of memory, but only");
        }
    }

    void refusesWhatIsNotText() {
        using namespace std::string_view_literals;
        QVERIFY_CONTAINS(loadError("ELF\4\n\0\0\0\0 more than a little"sv),
                         "data:2: this is not a text file");
        QVERIFY_CONTAINS(loadError(""), "no rows");
        QVERIFY_CONTAINS(loadError("\xFF\xFE"
                                   "1\0 \0"
                                   "1"sv),
                         "cut short");
        QVERIFY_CONTAINS(errorOf([] { readDataFile("/no/such/file"); }).what(),
                         "/no/such/file: no such file");
        QVERIFY_CONTAINS(errorOf([] { readDataFile("/"); }).what(), "is a folder");
    }
};

STEPSCOPE_TEST(LineReaderTest)
#include "line_reader_test.moc"
