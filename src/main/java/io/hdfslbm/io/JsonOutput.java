package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object, and a line break. */
public final class JsonOutput {
  static final ObjectMapper MAPPER =
      new ObjectMapper()
          .registerModule(
              new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance))
          .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL)
          .setVisibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
          .enable(SerializationFeature.WRITE_ENUMS_USING_TO_STRING)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

  private static final ObjectWriter COMPACT = MAPPER.writer(new ControlEscapes());
  private static final ObjectWriter INDENTED =
      COMPACT.with(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")));

  private JsonOutput() {}

  /** Leaves the writer open. */
  public static void write(Writer out, JsonFields json) throws IOException {
    INDENTED.writeValue(out, json);
    out.append('\n').flush();
  }

  public static byte[] line(JsonFields json) throws IOException {
    return (COMPACT.writeValueAsString(json) + "\n").getBytes(UTF_8);
  }

  /** For large files that only programs read. Closes the stream. */
  public static void writeGzipped(OutputStream out, JsonFields json) throws IOException {
    try (Writer text = new OutputStreamWriter(new GZIPOutputStream(out, 1 << 16), UTF_8)) {
      COMPACT.writeValue(text, json);
      text.append('\n');
    }
  }

  /** Replaces the file in one step, so that a failure leaves the old one whole. */
  public static void save(Path file, JsonFields json) {
    SafeFile.save(file, out -> write(out, json));
  }

  /** JSON lets some control characters through that a terminal would obey. */
  private static final class ControlEscapes extends CharacterEscapes {
    private static final long serialVersionUID = 1;

    @Override
    public int[] getEscapeCodesForAscii() {
      int[] codes = standardAsciiEscapesForJSON();
      codes[0x7f] = ESCAPE_STANDARD;
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return Printable.isControl(c) ? new SerializedString(Printable.escape(c)) : null;
    }
  }
}
