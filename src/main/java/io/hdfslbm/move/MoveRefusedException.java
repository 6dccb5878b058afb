package io.hdfslbm.move;

/** A planned move no longer holds, and must be skipped. The message is a phrase for the admin. */
final class MoveRefusedException extends Exception {
  private static final long serialVersionUID = 1;

  MoveRefusedException(String reason) {
    super(reason, null, false, false);
  }
}
