package io.hdfslbm.profile;

import java.util.ArrayList;
import java.util.List;

/** Finds the folders whose files a new file can be expected to resemble. */
public final class Folders {
  private Folders() {}

  /**
   * The folders above a file, from the root down. Jobs write under folders that start with {@code
   * _} or {@code .} and rename later, so from there on only partition names count: {@code
   * /t/_temporary/0/attempt_1/day=2/f} is in {@code /t/day=2}.
   */
  public static List<String> above(String file) {
    List<String> folders = new ArrayList<>();
    folders.add("/");
    String folder = "";
    boolean temporary = false;
    int start = file.startsWith("/.reserved/raw/") ? "/.reserved/raw/".length() : 1;
    for (int end = file.indexOf('/', start); end >= 0; end = file.indexOf('/', start)) {
      String name = file.substring(start, end);
      temporary |= name.startsWith("_") || name.startsWith(".");
      if (!name.isEmpty() && (!temporary || name.indexOf('=') > 0)) {
        folder = folder + "/" + name;
        folders.add(folder);
      }
      start = end + 1;
    }
    return folders;
  }
}
