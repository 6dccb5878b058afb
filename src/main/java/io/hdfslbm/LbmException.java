package io.hdfslbm;

import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** A failure that an admin can act on. It is shown as its cause and the way out, with no trace. */
public final class LbmException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Reason reason;
  private final String problem;
  private final String remedy;

  public LbmException(Reason reason, String problem, String remedy) {
    super(problem + "\n" + remedy);
    this.reason = reason;
    this.problem = problem;
    this.remedy = remedy;
  }

  public static LbmException badInput(String problem, String remedy) {
    return new LbmException(Reason.BAD_INPUT, problem, remedy);
  }

  /** The exception itself if it is one of ours. */
  public static LbmException from(Throwable failure) {
    if (failure instanceof LinkageError) {
      return badInput(
              "The jars on the classpath do not fit together: "
                  + failure.getClass().getSimpleName()
                  + ": "
                  + gist(Throwables.getRootCause(failure))
                  + ".",
              "Set HDFS_LBM_JARS=bundled to use our own Hadoop jars, or mend the installed ones.")
          .causedBy(failure);
    }
    if (failure instanceof UnsupportedOperationException && gist(failure).contains("getSubject")) {
      return badInput(
              "These Hadoop jars do not run on Java " + Runtime.version().feature() + ".",
              "Set HDFS_LBM_JARS=bundled to use our own, or set HDFS_LBM_JAVA_HOME to Java 17 or 21.")
          .causedBy(failure);
    }
    return failure instanceof LbmException ours
        ? ours
        : new LbmException(
                Reason.UNEXPECTED,
                "Unexpected " + failure.getClass().getSimpleName() + ": " + gist(failure) + ".",
                "Run again with --verbose, and report what it prints.")
            .causedBy(failure);
  }

  /** The gist of an exception in a few words. Hadoop's messages can hold a remote stack trace. */
  public static String gist(Throwable cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof UnknownHostException) {
      return "unknown host";
    }
    String message = Strings.nullToEmpty(cause.getMessage());
    return message
        .lines()
        .findFirst()
        .map(line -> line.replaceFirst(";? *For more details see:.*|\\.$", ""))
        .orElse(cause.getClass().getSimpleName());
  }

  /** Keeps the underlying exception for {@code --verbose}. */
  public LbmException causedBy(Throwable cause) {
    initCause(cause);
    return this;
  }

  public Reason reason() {
    return reason;
  }

  public String problem() {
    return problem;
  }

  public String remedy() {
    return remedy;
  }
}
