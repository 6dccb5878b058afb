package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.primitives.Longs;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.math.BigDecimal;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a user's CSV file by the names of its columns. It may be compressed, have title rows, and
 * use semicolons or tabs.
 */
public final class CsvReader {
  private static final int MAX_ROW_CHARS = 1 << 16;
  private static final int MAX_TITLE_ROWS = 20;
  private static final int NOT_SEEN = -2;

  private static final Pattern WHOLE =
      Pattern.compile("\\d{1,18}(\\.0)?|\\d(\\.\\d{1,18})?[eE]\\+?\\d{1,2}");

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
  private final Reader in;
  private final CharBuffer buffer = CharBuffer.allocate(8192).flip();
  private final Map<String, Integer> positions = new HashMap<>();
  private List<String> header = List.of();
  private List<String> row = List.of();
  private int separator = NOT_SEEN;
  private int previous;
  private long line;

  private CsvReader(Path file, Kind kind, Reader in) {
    this.file = file;
    this.kind = kind;
    this.in = in;
  }

  /** Shows the visitor this reader at each row in turn. */
  public static void read(Path file, Kind kind, Consumer<CsvReader> visitor) {
    open(file, kind, text -> read(file, text, kind, visitor));
  }

  /** The same from a file that {@link #open} has opened. */
  public static void read(
      Path file, BufferedInputStream text, Kind kind, Consumer<CsvReader> visitor)
      throws IOException {
    String head = LookAlikes.headOf(text);
    new CsvReader(file, kind, new InputStreamReader(text, UTF_8.newDecoder()))
        .visitRows(head, visitor);
  }

  /** Reads a decoded text. */
  public interface TextReader {
    void read(BufferedInputStream text) throws IOException;
  }

  /** Opens the file once, since it may be a pipe, and words any failure. */
  public static void open(Path file, Kind kind, TextReader reader) {
    try (InputStream bytes = TextInput.open(file)) {
      reader.read(new BufferedInputStream(TextInput.decode(bytes)));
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

  /** 1.000 may be one or a thousand, and a spreadsheet's 1.76726E+12 has lost its last digits. */
  public long wholeNumber(String column) {
    String text = text(column);
    Long plain = text.length() > 18 ? null : Longs.tryParse(text);
    if (plain != null && plain >= 0) {
      return plain;
    }
    if (WHOLE.matcher(text).matches()) {
      BigDecimal value = new BigDecimal(text);
      int digits = value.precision() - value.scale();
      if (value.stripTrailingZeros().scale() <= 0
          && digits <= 18
          && (digits < 12 || value.precision() > 6)) {
        return value.longValue();
      }
    }
    throw broken(
        Units.format(
            "%s is \"%s\", not a whole number in plain digits",
            column, Ascii.truncate(text, 30, "...")));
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
    return previous < 0;
  }

  public LbmException broken(String problem) {
    return kind.unusable(file, "in row " + line + ", " + problem);
  }

  private void visitRows(String head, Consumer<CsvReader> visitor) throws IOException {
    findHeader(head);
    for (List<String> next = nextFields(); next != null; next = nextFields()) {
      row = next;
      for (String column : kind.columns) {
        if (text(column).isEmpty() && (!kind.allowsBlanks || row.size() < header.size())) {
          throw broken("there is no " + column);
        }
      }
      if (row.size() > header.size()
          && row.stream().skip(header.size()).anyMatch(field -> !field.isEmpty())) {
        throw broken("a row has more fields than the header; quote a value that holds a separator");
      }
      visitor.accept(this);
    }
  }

  /** Passes over a title, as a spreadsheet or an export puts one. */
  private void findHeader(String head) throws IOException {
    List<String> fewestMissing = kind.columns;
    for (int rows = 0; rows < MAX_TITLE_ROWS; rows++) {
      separator = NOT_SEEN;
      header =
          Objects.requireNonNullElse(nextFields(), List.<String>of()).stream()
              .map(CsvReader::lettersOf)
              .toList();
      List<String> missing =
          kind.columns.stream().filter(column -> !header.contains(lettersOf(column))).toList();
      if (missing.isEmpty()) {
        return;
      }
      fewestMissing = missing.size() < fewestMissing.size() ? missing : fewestMissing;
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

  /** In lower case, so that names may differ in their case and their separators. */
  public static String lettersOf(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
  }

  /** The next row that is not blank, quoted as in RFC 4180; null at the end. */
  private @Nullable List<String> nextFields() throws IOException {
    List<String> fields = new ArrayList<>();
    StringBuilder field = new StringBuilder();
    boolean quoted = false;
    line++;
    for (int c = nextChar(), length = 0; ; previous = c, c = nextChar()) {
      if (++length > MAX_ROW_CHARS) {
        throw broken(Units.format("a row is longer than %,d characters", MAX_ROW_CHARS));
      }
      if (c < 0 && quoted) {
        throw broken("a quote is never closed");
      }
      if (separator == NOT_SEEN && !quoted && (c == ',' || c == ';' || c == '\t')) {
        separator = c;
      }
      if (c == '"' && (quoted || previous == '"' || field.toString().isBlank())) {
        quoted = !quoted;
        field.append(quoted && previous == '"' ? "\"" : "");
      } else if (quoted || (c >= 0 && c != separator && c != '\n' && c != '\r')) {
        field.append((char) c);
      } else {
        fields.add(field.toString().trim());
        field.setLength(0);
        if (c != separator) {
          if (fields.stream().anyMatch(each -> !each.isEmpty())) {
            previous = c;
            return fields;
          } else if (c < 0) {
            return null;
          }
          fields.clear();
          length = 0;
          // The LF of a CRLF ends no row of its own.
          line += previous == '\r' && c == '\n' ? 0 : 1;
        }
      }
    }
  }

  /** A {@link java.io.BufferedReader} would take a lock for each. */
  private int nextChar() throws IOException {
    if (!buffer.hasRemaining()) {
      buffer.clear();
      int read = in.read(buffer);
      buffer.flip();
      if (read < 0) {
        return -1;
      }
    }
    return buffer.get();
  }
}
