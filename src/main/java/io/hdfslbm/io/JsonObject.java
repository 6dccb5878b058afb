package io.hdfslbm.io;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.LbmException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An object in a user's JSON file. A field of the wrong kind fails with its place in the file. */
public final class JsonObject {
  private final JsonNode node;
  private final String place;
  private final Function<String, LbmException> broken;

  JsonObject(JsonNode node, String place, Function<String, LbmException> broken) {
    if (!node.isObject()) {
      throw broken.apply(place + " must be an object");
    }
    this.node = node;
    this.place = place;
    this.broken = broken;
  }

  public boolean has(String field) {
    return node.hasNonNull(field);
  }

  public String text(String field) {
    return get(
            field,
            value -> value.isTextual() && !value.textValue().isEmpty(),
            "a string that is not empty")
        .textValue();
  }

  public @Nullable String textOrNull(String field) {
    return has(field) ? text(field) : null;
  }

  public String text(String field, String otherwise) {
    return has(field) ? text(field) : otherwise;
  }

  public String textOrEmpty(String field) {
    return has(field) ? get(field, JsonNode::isTextual, "a string").textValue() : "";
  }

  /** A 64-bit integer of either sign. */
  public long id(String field) {
    return get(field, JsonObject::isLong, "a 64-bit whole number").longValue();
  }

  /** A whole number from 0. */
  public long count(String field) {
    return get(field, value -> isLong(value) && value.longValue() >= 0, "a whole number from 0")
        .longValue();
  }

  public long count(String field, long otherwise) {
    return has(field) ? count(field) : otherwise;
  }

  /** A whole number from 0 that is less than {@code limit}. */
  public int index(String field, int limit) {
    long index = count(field);
    if (index >= limit) {
      throw invalid(field, "must be less than " + limit);
    }
    return (int) index;
  }

  public double number(String field) {
    return get(field, value -> value.isNumber() && Double.isFinite(value.doubleValue()), "a number")
        .doubleValue();
  }

  public Instant time(String field) {
    try {
      return Instant.parse(
          text(field).replaceFirst(" ", "T").replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"));
    } catch (DateTimeException e) {
      throw invalid(field, "must be a time such as 2026-01-01T10:00:00Z").causedBy(e);
    }
  }

  public @Nullable Instant timeOrNull(String field) {
    return has(field) ? time(field) : null;
  }

  /** The choice whose {@code toString} the field holds. */
  public <T> T choice(String field, T[] choices) {
    String text = text(field);
    return Arrays.stream(choices)
        .filter(choice -> choice.toString().equals(text))
        .findAny()
        .orElseThrow(() -> invalid(field, "must be one of " + Arrays.toString(choices)));
  }

  public double[] numbers(String field) {
    JsonNode array = get(field, JsonNode::isArray, "an array");
    double[] numbers = new double[array.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = array.get(i).doubleValue();
      if (!array.get(i).isNumber() || !Double.isFinite(numbers[i])) {
        throw invalid(field, "must hold only numbers");
      }
    }
    return numbers;
  }

  public boolean flag(String field, boolean otherwise) {
    return has(field) ? get(field, JsonNode::isBoolean, "true or false").booleanValue() : otherwise;
  }

  public JsonObject object(String field) {
    return new JsonObject(get(field, JsonNode::isObject, "an object"), placeOf(field), broken);
  }

  public List<JsonObject> objects(String field) {
    JsonNode array = get(field, JsonNode::isArray, "an array");
    return IntStream.range(0, array.size())
        .mapToObj(i -> new JsonObject(array.get(i), placeOf(field) + "[" + i + "]", broken))
        .toList();
  }

  /** Empty if the field is absent. */
  public List<JsonObject> optionalObjects(String field) {
    return has(field) ? objects(field) : List.of();
  }

  /** Empty if the field is absent. */
  public List<String> optionalTexts(String field) {
    List<String> texts = new ArrayList<>();
    if (has(field)) {
      for (JsonNode element : get(field, JsonNode::isArray, "an array")) {
        if (!element.isTextual()) {
          throw invalid(field, "must hold only strings");
        }
        texts.add(element.textValue());
      }
    }
    return texts;
  }

  /** The failure to throw when a field has the right kind but makes no sense. */
  public LbmException invalid(String field, String problem) {
    return broken.apply(placeOf(field) + " " + problem);
  }

  private JsonNode get(String field, Predicate<JsonNode> fits, String expected) {
    if (!has(field)) {
      throw invalid(field, "is missing");
    }
    if (!fits.test(node.get(field))) {
      throw invalid(field, "must be " + expected);
    }
    return node.get(field);
  }

  private String placeOf(String field) {
    return place.isEmpty() ? field : place + "." + field;
  }

  private static boolean isLong(JsonNode value) {
    // Past 2^53, a number written with a point or an exponent has already lost digits.
    return value.isIntegralNumber()
        ? value.canConvertToLong()
        : value.isNumber()
            && Math.abs(value.doubleValue()) < 0x1p53
            && value.doubleValue() % 1 == 0;
  }
}
