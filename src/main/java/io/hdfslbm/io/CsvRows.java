package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads a user's CSV file by the names of its columns. It may be compressed, have title rows, and
 * use semicolons or tabs.
 */
public final class CsvRows {
  private static final int MAX_ROW_CHARS = 1 << 16;
  private static final int MAX_TITLE_ROWS = 20;
  private static final int MOST_DIGITS = 18;

  /**
   * As one more value after the text, it shows whether the last row was whole. No text has this
   * character.
   */
  private static final String END = "\uffff";

  private static final Pattern MAY_BE_THOUSANDS = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");

  /**
   * A kind of file.
   *
   * @param name what users call it
   * @param columns those that it must have
   * @param remedy what to do about one that is broken
   * @param allowsBlanks whether a row may leave those columns empty
   */
  public record Kind(
      String name, String flag, List<String> columns, String remedy, boolean allowsBlanks) {

    public LbmException unusable(Path file, String problem) {
      return LbmException.badInput(
          file + " is not a usable " + name + ": " + problem + ".", remedy);
    }
  }

  private final Path file;
  private final Kind kind;
  private final List<String> header;
  private final Map<String, Integer> positions = new HashMap<>();
  private List<String> row = List.of();
  private long line;
  private boolean endsAbruptly;

  private CsvRows(Path file, Kind kind, List<String> header) {
    this.file = file;
    this.kind = kind;
    this.header = header;
  }

  private record Header(char separator, long line, List<String> names) {}

  /** Shows the visitor this reader at each row in turn. */
  public static void read(Path file, Kind kind, Consumer<CsvRows> visitor) {
    open(
        file,
        kind,
        text -> {
          read(file, text, kind, visitor);
          return file;
        });
  }

  /** The same from a file that {@link #open} has opened. */
  public static void read(Path file, BufferedInputStream text, Kind kind, Consumer<CsvRows> visitor)
      throws IOException {
    Header header = findHeader(file, text, kind);
    CsvRows rows = new CsvRows(file, kind, header.names);
    Reader in =
        new InputStreamReader(
            new SequenceInputStream(
                text, new ByteArrayInputStream((header.separator + END).getBytes(UTF_8))),
            UTF_8.newDecoder());
    try {
      for (CsvRecord record : parser(header.separator).ofCsvRecord(in)) {
        if (record.getStartingLineNumber() > header.line && rows.goTo(record)) {
          visitor.accept(rows);
        }
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (CsvParseException e) {
      throw kind.unusable(
              file,
              Units.format(
                  "after row %d, a quote is misplaced or never closed, or a value is longer than %,d characters",
                  Math.max(header.line, rows.line), MAX_ROW_CHARS))
          .causedBy(e);
    }
  }

  /** Reads a decoded text. */
  public interface TextReader<T> {
    T read(BufferedInputStream text) throws IOException;
  }

  /** Opens the file once, since it may be a pipe, and words any failure. */
  @CanIgnoreReturnValue
  public static <T> T open(Path file, Kind kind, TextReader<T> reader) {
    try (InputStream bytes = TextInput.open(file)) {
      return reader.read(new BufferedInputStream(TextInput.decode(bytes)));
    } catch (CharacterCodingException e) {
      throw LbmException.badInput(
              "The " + kind.name + " " + file + " is not UTF-8 text.", "Save it as UTF-8.")
          .causedBy(e);
    } catch (IOException e) {
      throw LbmException.badInput(
              Units.format("Cannot read the %s %s: %s.", kind.name, file, LbmException.gist(e)),
              "Check the path given to " + kind.flag + ".")
          .causedBy(e);
    }
  }

  public boolean has(String column) {
    return position(column) >= 0;
  }

  private int position(String column) {
    Integer known = positions.get(column);
    return known != null
        ? known
        : positions.computeIfAbsent(column, name -> header.indexOf(lettersOf(name)));
  }

  /** Empty if the file or this row does not have the column. */
  public String text(String column) {
    int position = position(column);
    return position < 0 || position >= row.size() ? "" : row.get(position);
  }

  /**
   * In any notation that keeps its digits. 1.000 may be one or a thousand, and a spreadsheet's
   * 1.76726E+12 has lost its last.
   */
  public long wholeNumber(String column) {
    String text = text(column);
    try {
      BigDecimal value =
          new BigDecimal(text.length() > JsonFormat.MAX_DIGITS ? "" : text.replace(',', '.'));
      boolean isRounded =
          value.scale() < 0 && value.precision() <= 6 && value.precision() - value.scale() >= 12;
      if (value.signum() >= 0
          && Math.abs((long) value.precision() - value.scale()) <= MOST_DIGITS
          && !isRounded
          && !(value.scale() == 3 && MAY_BE_THOUSANDS.matcher(text).matches())) {
        return value.longValueExact();
      }
    } catch (NumberFormatException | ArithmeticException e) {
      throw notWhole(column).causedBy(e);
    }
    throw notWhole(column);
  }

  private LbmException notWhole(String column) {
    return broken(
        Units.format(
            "%s is \"%s\", not a whole number in plain digits",
            column, Ascii.truncate(text(column), 30, "...")));
  }

  /** A time since the epoch. Microseconds would put it tens of thousands of years from now. */
  public long millis(String column) {
    long millis = wholeNumber(column);
    if (millis >= 1_000_000_000_000_000L) {
      throw broken(column + " is " + millis + ", not a whole number of milliseconds");
    }
    return millis;
  }

  /** Whether the file ends in this row, without a line break. */
  public boolean endsAbruptly() {
    return endsAbruptly;
  }

  public LbmException broken(String problem) {
    return kind.unusable(file, "in row " + line + ", " + problem);
  }

  /** Returns whether the row has anything. */
  private boolean goTo(CsvRecord record) {
    line = record.getStartingLineNumber();
    row = new ArrayList<>(record.getFields());
    endsAbruptly = row.remove(END);
    if (!endsAbruptly && row.get(row.size() - 1).endsWith(END)) {
      throw broken("a quote is never closed");
    }
    row.replaceAll(String::trim);
    if (row.stream().allMatch(String::isEmpty)) {
      return false;
    }
    for (String column : kind.columns) {
      if (text(column).isEmpty() && (!kind.allowsBlanks || row.size() < header.size())) {
        throw broken("there is no " + column);
      }
    }
    if (row.size() > header.size()
        && row.stream().skip(header.size()).anyMatch(field -> !field.isEmpty())) {
      throw broken("a row has more fields than the header; quote a value that holds a separator");
    }
    return true;
  }

  /** Passes over a title, as a spreadsheet or an export puts one. The stream stays where it was. */
  private static Header findHeader(Path file, BufferedInputStream text, Kind kind)
      throws IOException {
    text.mark(MAX_ROW_CHARS);
    String head = new String(text.readNBytes(MAX_ROW_CHARS), UTF_8);
    text.reset();
    List<String> lines = head.lines().toList();
    List<String> fewestMissing = kind.columns;
    for (int line :
        IntStream.range(0, lines.size())
            .filter(each -> !lines.get(each).isBlank())
            .limit(MAX_TITLE_ROWS)
            .toArray()) {
      for (char separator : ",;\t".toCharArray()) {
        List<String> names =
            Splitter.on(separator).splitToStream(lines.get(line)).map(CsvRows::lettersOf).toList();
        List<String> missing =
            kind.columns.stream().filter(column -> !names.contains(lettersOf(column))).toList();
        if (missing.isEmpty()) {
          return new Header(
              separator,
              line + 1,
              parser(separator).ofSingleCsvRecord(lines.get(line)).getFields().stream()
                  .map(CsvRows::lettersOf)
                  .toList());
        }
        fewestMissing = missing.size() < fewestMissing.size() ? missing : fewestMissing;
      }
    }
    String problem =
        Units.format(
            "none of its first %d rows names the columns %s",
            MAX_TITLE_ROWS, String.join(", ", kind.columns).replaceFirst(", (\\w+)$", " and $1"));
    throw kind.unusable(
        file,
        fewestMissing.size() == 1
            ? problem + "; " + fewestMissing.get(0) + " is missing"
            : LookAlikes.describe(head).orElse(problem));
  }

  private static CsvReader.CsvReaderBuilder parser(char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .trimWhitespacesAroundQuotes(true)
        .maxBufferSize(MAX_ROW_CHARS);
  }

  /** In lower case, so that names may differ in their case and their separators. */
  public static String lettersOf(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
  }
}
