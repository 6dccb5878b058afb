package io.hdfslbm.profile;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;

/** Stores a {@link LoadProfile} as JSON. docs/formats.md describes the fields. */
public final class ProfileFile {
  public static final int MAX_BYTES = 8 << 20;
  static final int VERSION = 1;

  private static final MathContext THREE_DIGITS = new MathContext(3);

  /** Where the file is. */
  public interface Opener {
    InputStream open() throws IOException;
  }

  private ProfileFile() {}

  /**
   * Reads a file that was listed with this length. It opens none that is too long.
   *
   * @throws IOException if the file system fails, which may pass
   * @throws UnusableProfileException if the content is at fault
   */
  public static LoadProfile read(long length, Opener file)
      throws IOException, UnusableProfileException {
    if (length > MAX_BYTES) {
      throw new UnusableProfileException(
          UnusableProfileException.Cause.OVERSIZED,
          "it has " + length + " bytes, over the limit of " + MAX_BYTES);
    }
    byte[] content = new byte[(int) length];
    try (DataInputStream in = new DataInputStream(file.open())) {
      in.readFully(content);
      if (in.read() >= 0) {
        throw new IOException("it was replaced while it was being read");
      }
    }
    return parse(content);
  }

  public static LoadProfile parse(byte[] content) throws UnusableProfileException {
    return ProfileReader.parse(content);
  }

  public static byte[] toBytes(LoadProfile profile) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = new JsonFactory().createGenerator(bytes)) {
      json.writeStartObject();
      json.writeNumberField("version", VERSION);
      json.writeNumberField("buckets", profile.buckets());
      json.writeObjectFieldStart("nodes");
      for (Map.Entry<String, float[]> node : profile.nodes().entrySet()) {
        writeSeries(json, node.getKey(), node.getValue());
      }
      json.writeEndObject();
      json.writeObjectFieldStart("folders");
      for (Map.Entry<String, Folder> folder : profile.folders().entrySet()) {
        json.writeObjectFieldStart(folder.getKey());
        writeSeries(json, "byBucket", folder.getValue().byBucket());
        writeSeries(json, "byIndex", folder.getValue().byIndex());
        if (folder.getValue().groupLoad() > 0) {
          json.writeNumberField("groupLoad", rounded(folder.getValue().groupLoad()));
        }
        json.writeEndObject();
      }
      json.writeEndObject();
      if (!profile.speeds().isEmpty()) {
        json.writeObjectFieldStart("speeds");
        for (Map.Entry<String, Float> speed : profile.speeds().entrySet()) {
          json.writeNumberField(speed.getKey(), rounded(speed.getValue()));
        }
        json.writeEndObject();
      }
      if (profile.hotGroups().length > 0) {
        json.writeFieldName("hotGroups");
        json.writeArray(profile.hotGroups(), 0, profile.hotGroups().length);
      }
      json.writeEndObject();
    }
    return bytes.toByteArray();
  }

  private static void writeSeries(JsonGenerator json, String name, float[] series)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (float value : series) {
      json.writeNumber(rounded(value));
    }
    json.writeEndArray();
  }

  private static BigDecimal rounded(float value) {
    return new BigDecimal(value, THREE_DIGITS);
  }
}
