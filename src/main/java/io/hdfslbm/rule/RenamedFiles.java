package io.hdfslbm.rule;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;

/**
 * A stream that misses a moved block asks for it by the path that it was opened with. If that path
 * is empty by then, the read fails. If it has another file, the stream returns that file's bytes.
 */
record RenamedFiles(Renames renames) implements Rule {
  @Override
  public Decision judge(Departure departure) {
    HdfsFile file = departure.file();
    Decision verdict = judge(file.path());
    for (String alias : file.aliases()) {
      verdict = verdict.isYes() && !HdfsPaths.isByInode(alias) ? judge(alias) : verdict;
    }
    return verdict;
  }

  private Decision judge(String name) {
    if (HdfsPaths.isInTrash(name)) {
      return Decision.no(
          "the file is in the trash, and a stream that was opened before could not find a moved block");
    }
    if (HdfsPaths.isTemporary(name)) {
      return Decision.no(
          "the file has a temporary name, and its streams could not find a moved block once it is renamed");
    }
    if (HdfsPaths.isByInode(name)) {
      return renames.strandsAny()
          ? Decision.no(
              "the file is known only by its inode, and may be one that was renamed under its readers")
          : Decision.YES;
    }
    String live = HdfsPaths.outsideSnapshot(name);
    if (renames.strandingOf(name).or(() -> renames.strandingOf(live)).isPresent()) {
      return Decision.no(
          "the file was renamed, and a stream that was opened under an earlier name could not find a moved block; a rename counts for %s",
          Keys.MAX_STREAM_AGE);
    }
    // A snapshot keeps a file, and so its streams, alive when its path is deleted.
    return renames.swapAt(live, !live.equals(name)).isPresent()
        ? Decision.no(
            "files are swapped at its path, and after the next swap its streams would read another file in the place of a moved block; a swap counts for %s",
            Keys.MAX_STREAM_AGE)
        : Decision.YES;
  }

  @Override
  public String wayOut() {
    return "If no program keeps a file open for that long, give a shorter --max-stream-age.";
  }
}
