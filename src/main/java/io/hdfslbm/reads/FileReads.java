package io.hdfslbm.reads;

import io.hdfslbm.load.Series;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The reads of one file, under the name that it had at the end of the log.
 *
 * @param otherPath where it is instead, if a rename's destination was a folder that already
 *     existed; the log does not tell
 * @param openedSingly whether its opens mostly stand alone, where a task that seeks logs two or
 *     three at once
 * @param generation changes when the log shows that the name may stand for another file
 */
public record FileReads(
    String path, @Nullable String otherPath, Series series, boolean openedSingly, int generation) {
  /** With this change to each series, and without the files that then have no read. */
  public static List<FileReads> recut(List<FileReads> files, UnaryOperator<Series> change) {
    return files.stream()
        .map(
            file ->
                new FileReads(
                    file.path,
                    file.otherPath,
                    change.apply(file.series),
                    file.openedSingly,
                    file.generation))
        .filter(file -> file.series.size() > 0)
        .toList();
  }
}
