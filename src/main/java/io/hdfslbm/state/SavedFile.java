package io.hdfslbm.state;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.function.Consumer;

/**
 * A gzipped JSON file of what rounds have found out. Without it they only know less, so any failure
 * is a warning.
 */
public record SavedFile(String name, String contents, StateStore state, Progress progress) {
  /**
   * Hands over each element of one list, and then the other fields, if there is such a file.
   * Returns false if there is one that could not be read.
   */
  @CanIgnoreReturnValue
  public boolean read(String list, Consumer<JsonObject> elements, Consumer<JsonObject> rest) {
    try {
      JsonObject others =
          format().read(StateStore.pathOf(name), () -> state.open(name), list, elements);
      rest.accept(others);
    } catch (FileNotFoundException none) {
      // No round has saved one yet.
    } catch (IOException | LbmException e) {
      progress.warn("the " + contents + " of earlier rounds could not be read", e);
      return false;
    }
    return true;
  }

  public void write(JsonFields fields) {
    try {
      state.replace(name, out -> JsonOutput.writeGzipped(out, format().start().putAll(fields)));
    } catch (IOException e) {
      progress.warn("the " + contents + " were not saved", e);
    }
  }

  private JsonFormat format() {
    return new JsonFormat("file of " + contents, 1, "It is written again after the next round.");
  }
}
