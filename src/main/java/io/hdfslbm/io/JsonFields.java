package io.hdfslbm.io;

import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.collect.Collections2;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object under construction. Jackson binds its values, so a record whose components are the
 * fields needs no code. A field whose value is null or an empty optional is left out.
 */
public final class JsonFields {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  public static JsonFields of(String name, @Nullable Object value) {
    return new JsonFields().put(name, value);
  }

  @CanIgnoreReturnValue
  public JsonFields put(String name, @Nullable Object value) {
    Object present = value instanceof Optional<?> optional ? optional.orElse(null) : value;
    if (present != null) {
      fields.put(name, present);
    }
    return this;
  }

  /**
   * An array whose elements are made as they are written, so that a large one is never held whole.
   */
  public <T> JsonFields putEach(String name, Collection<T> elements, Function<T, Object> toJson) {
    return put(name, Collections2.transform(elements, toJson::apply));
  }

  /** An array of numbers, each to three significant digits. */
  public JsonFields putFigures(String name, List<Double> values) {
    return putEach(name, values, value -> new BigDecimal(value, new MathContext(3)).doubleValue());
  }

  /** Takes over the fields of another object, a record or a map. */
  @CanIgnoreReturnValue
  public JsonFields putAll(Object value) {
    Map<?, ?> more =
        value instanceof JsonFields other
            ? other.fields
            : JsonOutput.MAPPER.convertValue(value, Map.class);
    more.forEach((name, each) -> put(name.toString(), each));
    return this;
  }

  @JsonValue
  Map<String, Object> fields() {
    return fields;
  }
}
