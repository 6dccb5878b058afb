package io.hdfslbm.audit.follow;

import io.hdfslbm.audit.LogCursor;

/** A {@link Bookmark} as it moves. */
final class ReadPosition {
  String head;
  LogCursor.Place place;
  long compressedBytes;
  long seenMillis;

  ReadPosition(Bookmark bookmark) {
    head = bookmark.head();
    place = new LogCursor.Place(bookmark.offset(), bookmark.line(), bookmark.lastMillis());
    compressedBytes = bookmark.compressedBytes();
    seenMillis = bookmark.seenMillis();
  }

  Bookmark bookmark() {
    return new Bookmark(
        head, place.offset(), place.line(), place.lastMillis(), compressedBytes, seenMillis);
  }
}
