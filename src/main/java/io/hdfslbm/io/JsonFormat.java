package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A versioned JSON file format.
 *
 * @param name what users call such a file
 * @param version the newest version that this release reads
 * @param remedy what to do about a file that is broken
 */
public record JsonFormat(String name, int version, String remedy) {
  private static final int MAX_DEPTH = 32;

  /** Converting a far longer number would take seconds. */
  public static final int MAX_DIGITS = 100;

  private static final String NO_BULK = "";
  private static final ObjectMapper MAPPER =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  /** A format that the command of the same name writes. */
  public static JsonFormat ofCommand(String name, int version) {
    return new JsonFormat(
        name, version, "Correct it, or write a new one with \"hdfs-lbm " + name + "\".");
  }

  /** A new object of this format, with its version. */
  public JsonFields start() {
    return JsonFields.of("version", version);
  }

  /**
   * Reads a file of this format. The required array {@code bulk} is handed over an element at a
   * time, so that a large file is never held as a tree.
   *
   * @return the other top-level fields
   */
  public JsonObject read(Path file, String bulk, Consumer<JsonObject> elements) {
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw broken(file.toString(), "it is not a regular file");
      }
      return read(file.toString(), () -> Files.newInputStream(file), bulk, elements);
    } catch (IOException e) {
      throw LbmException.badInput(
              "Cannot read the " + name + " " + file + ": " + LbmException.gist(e) + ".",
              "Check the path, and that you may read the file.")
          .causedBy(e);
    }
  }

  /** Reads a whole file, which must be small enough to hold as a tree. */
  public JsonObject read(Path file) {
    return read(file, NO_BULK, element -> {});
  }

  public JsonObject read(String file, Source source) throws IOException {
    return read(file, source, NO_BULK, element -> {});
  }

  /** The same from any source, whose own failures are left to the caller. */
  public JsonObject read(String file, Source source, String bulk, Consumer<JsonObject> elements)
      throws IOException {
    try {
      checkSyntaxAndVersion(file, source);
      return readFields(file, source, bulk, elements);
    } catch (JsonProcessingException e) {
      throw lookAlike(file, source).orElse(badJson(file, e));
    }
  }

  private Optional<LbmException> lookAlike(String file, Source source) throws IOException {
    try (InputStream in = source.open()) {
      String head = LookAlikes.headOf(new BufferedInputStream(TextInput.decode(in)));
      return LookAlikes.describe(head.startsWith("{") ? "" : head).map(kind -> broken(file, kind));
    }
  }

  /**
   * Reads an object from each line, the first with the version. A last line without a break is
   * left.
   */
  public List<JsonObject> readLines(String file, InputStream in) throws IOException {
    String text = new String(in.readAllBytes(), UTF_8);
    List<JsonObject> objects = new ArrayList<>();
    try (JsonParser json = MAPPER.createParser(text.substring(0, text.lastIndexOf('\n') + 1))) {
      while (json.nextToken() != null) {
        JsonNode line = MAPPER.readTree(json);
        if (objects.isEmpty()) {
          checkVersion(file, line.path("version").asToken(), line.path("version").asText());
        }
        objects.add(
            new JsonObject(line, "line " + (objects.size() + 1), problem -> broken(file, problem)));
      }
    } catch (JsonProcessingException e) {
      throw badJson(file, e);
    }
    return objects;
  }

  private LbmException badJson(String file, JsonProcessingException failure) {
    JsonLocation at = failure.getLocation();
    String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    String what =
        failure
            .getOriginalMessage()
            .replaceFirst("(?s) \\((start marker|for \\w+ starting) at.*", "");
    return broken(file, "bad JSON" + where + " (" + what + ")").causedBy(failure);
  }

  private LbmException broken(String file, String problem) {
    return LbmException.badInput(file + " is not a usable " + name + ": " + problem + ".", remedy);
  }

  /** A pass of its own, so that a newer file is called newer wherever its version stands. */
  private void checkSyntaxAndVersion(String file, Source source) throws IOException {
    try (InputStream in = source.open();
        JsonParser json = MAPPER.createParser(TextInput.decode(in))) {
      JsonToken first = json.nextToken();
      if (first != JsonToken.START_OBJECT) {
        throw broken(file, first == null ? "it is empty" : "it is not a JSON object");
      }
      boolean versioned = false;
      for (int depth = 1; depth > 0; ) {
        JsonToken token = json.nextToken();
        if (token.isNumeric() && json.getTextLength() > MAX_DIGITS) {
          throw broken(
              file,
              "a number in line "
                  + json.getTokenLocation().getLineNr()
                  + " has over "
                  + MAX_DIGITS
                  + " digits");
        }
        if (depth == 1 && token.isScalarValue() && "version".equals(json.currentName())) {
          checkVersion(file, token, json.getText());
          versioned = true;
        }
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (depth > MAX_DEPTH) {
          throw broken(file, "it nests deeper than " + MAX_DEPTH + " levels");
        }
      }
      if (json.nextToken() != null) {
        throw broken(file, "there is more after its closing brace");
      }
      if (!versioned) {
        throw broken(file, "it has no \"version\"");
      }
    }
  }

  private void checkVersion(String file, JsonToken token, String text) {
    if (!token.isNumeric() || !text.matches("[1-9]\\d{0,8}(\\.0)?")) {
      throw broken(file, "its \"version\" is not a whole number from 1");
    }
    if (Double.parseDouble(text) > version) {
      throw LbmException.badInput(
          Units.format(
              "%s is a version %s %s, newer than this hdfs-lbm reads (version %d).",
              file, text, name, version),
          "Upgrade hdfs-lbm, or write a new " + name + " with this release.");
    }
  }

  private JsonObject readFields(
      String file, Source source, String bulk, Consumer<JsonObject> elements) throws IOException {
    Function<String, LbmException> broken = problem -> broken(file, problem);
    ObjectNode others = MAPPER.createObjectNode();
    boolean sawBulk = false;
    try (InputStream in = source.open();
        JsonParser json = MAPPER.createParser(TextInput.decode(in))) {
      json.nextToken();
      for (String field; (field = json.nextFieldName()) != null; ) {
        if (json.nextToken() == JsonToken.START_ARRAY && field.equals(bulk)) {
          sawBulk = true;
          for (int i = 0; json.nextToken() != JsonToken.END_ARRAY; i++) {
            elements.accept(new JsonObject(MAPPER.readTree(json), bulk + "[" + i + "]", broken));
          }
        } else {
          others.set(field, MAPPER.readTree(json));
        }
      }
    }
    if (!sawBulk && !bulk.equals(NO_BULK)) {
      throw broken(file, "it has no \"" + bulk + "\" array");
    }
    return new JsonObject(others, "", broken);
  }
}
