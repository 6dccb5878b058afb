package io.hdfslbm.audit;

import java.io.FileInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.RemoteIterator;

/**
 * Lists what a file name, folder or glob matches, here or on a Hadoop file system. A folder is
 * listed only until it has given more than {@code most} files.
 */
record Listing(Configuration conf, int most) {
  private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][\\w+.-]*:/.*");
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");

  static boolean isRemote(String pattern) {
    return !pattern.startsWith("file:/") && SCHEME.matcher(pattern).matches();
  }

  static boolean isGlob(String pattern) {
    return GLOB.matcher(pattern).find();
  }

  List<LogFile> of(String pattern) {
    return of(pattern, name -> true);
  }

  /** A match whose last name is not wanted is left unread, even if it is a folder. */
  List<LogFile> of(String pattern, Predicate<String> wanted) {
    if (pattern.isEmpty()) {
      return List.of();
    }
    if (pattern.equals("-")) {
      return List.of(LogFile.ofStream("standard input", URI.create("stdin:-"), () -> System.in));
    }
    try {
      if (pattern.startsWith("file:/")) {
        return local(new org.apache.hadoop.fs.Path(pattern).toUri().getPath(), wanted);
      }
      return isRemote(pattern) ? remote(pattern, wanted) : local(pattern, wanted);
    } catch (IOException | RuntimeException e) {
      throw LogFile.unreadable(pattern, e);
    }
  }

  /** Hadoop's local file system is no use here: it rejects colons, and cannot read a pipe. */
  private List<LogFile> local(String pattern, Predicate<String> wanted) throws IOException {
    Path literal = Path.of(pattern);
    List<LogFile> files = new ArrayList<>();
    for (Path match : Files.exists(literal) ? List.of(literal) : glob(literal)) {
      if (wanted.test(String.valueOf(match.getFileName()))) {
        addLocal(match, files);
      }
    }
    return files;
  }

  private void addLocal(Path path, List<LogFile> files) throws IOException {
    try {
      if (Files.isDirectory(path)) {
        addFolder(path, files);
      } else {
        files.add(localFile(path));
      }
    } catch (NoSuchFileException justRotated) {
      // It is found under its new name, now or at the next look.
    }
  }

  private void addFolder(Path folder, List<LogFile> files) throws IOException {
    Files.walkFileTree(
        folder,
        Set.of(FileVisitOption.FOLLOW_LINKS),
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes status)
              throws IOException {
            if (status.isRegularFile() && !isHidden(file.getFileName().toString())) {
              addLocal(file, files);
            }
            return files.size() > most ? FileVisitResult.TERMINATE : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException failure)
              throws IOException {
            // A folder that is a mount point has a lost+found, which only root may list.
            if (failure instanceof NoSuchFileException || file.endsWith("lost+found")) {
              return FileVisitResult.CONTINUE;
            }
            throw failure;
          }
        });
  }

  private static LogFile localFile(Path file) throws IOException {
    BasicFileAttributes status = Files.readAttributes(file, BasicFileAttributes.class);
    return status.isRegularFile()
        ? new LogFile(
            file.toString(),
            file.toRealPath().toUri(),
            status.size(),
            status.lastModifiedTime().toMillis(),
            () -> new LocalLogStream(file))
        : LogFile.ofStream(file.toString(), file.toUri(), () -> new FileInputStream(file.toFile()));
  }

  private static List<Path> glob(Path pattern) throws IOException {
    List<Path> matches = List.of(Objects.requireNonNullElse(pattern.getRoot(), Path.of("")));
    for (Path part : pattern) {
      List<Path> next = new ArrayList<>();
      for (Path parent : matches) {
        if (!isGlob(part.toString())) {
          next.add(parent.resolve(part));
        } else if (Files.isDirectory(parent)) {
          try (DirectoryStream<Path> children = Files.newDirectoryStream(parent, part.toString())) {
            children.forEach(next::add);
          }
          next.removeIf(child -> isHidden(child.getFileName().toString()));
        }
      }
      matches = next;
    }
    return matches.stream().filter(Files::exists).toList();
  }

  private List<LogFile> remote(String pattern, Predicate<String> wanted) throws IOException {
    org.apache.hadoop.fs.Path glob = new org.apache.hadoop.fs.Path(pattern);
    FileSystem fs = glob.getFileSystem(conf);
    List<LogFile> files = new ArrayList<>();
    for (FileStatus match : Objects.requireNonNullElse(fs.globStatus(glob), new FileStatus[0])) {
      if (!wanted.test(match.getPath().getName())) {
        continue;
      }
      RemoteIterator<LocatedFileStatus> tree = fs.listFiles(match.getPath(), true);
      while (tree.hasNext() && files.size() <= most) {
        FileStatus status = tree.next();
        org.apache.hadoop.fs.Path file = status.getPath();
        if (match.isFile() || !isHidden(file.getName())) {
          files.add(
              new LogFile(
                  file.toString(),
                  file.toUri(),
                  status.getLen(),
                  status.getModificationTime(),
                  () -> fs.open(file)));
        }
      }
    }
    return files;
  }

  private static boolean isHidden(String name) {
    return name.startsWith(".");
  }
}
