package io.hdfslbm;

/** How a command ended. Admins script against these numbers. */
public enum ExitCode {
  OK(0, "done, or nothing worth doing"),
  UNEXPECTED(1, "an unexpected error"),
  BAD_INPUT(2, "bad usage or input"),
  LOCK_HELD(3, "another hdfs-lbm, the Balancer or the Mover is running"),
  CLUSTER_UNSAFE(4, "moving is unsafe: safe mode, an upgrade, heavy reconstruction, or HDFS-16420"),
  MOVES_FAILED(5, "a move failed or was not confirmed"),
  UNREACHABLE(6, "the NameNode did not answer, or for measure no DataNode did"),
  NOT_PERMITTED(7, "the user is not the HDFS superuser"),
  HELD_BACK(8, "moves are paused, or it is outside the allowed hours"),
  PROBLEMS_FOUND(9, "doctor found a problem");

  private final int number;
  private final String meaning;

  ExitCode(int number, String meaning) {
    this.number = number;
    this.meaning = meaning;
  }

  public int number() {
    return number;
  }

  public String meaning() {
    return meaning;
  }
}
