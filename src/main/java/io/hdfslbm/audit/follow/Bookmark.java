package io.hdfslbm.audit.follow;

/**
 * How far one log has been read. A log is known by how it starts, since its name and inode change
 * when it is rotated, copied or compressed.
 *
 * @param head its first bytes, as Latin-1 characters
 * @param offset in its text, after decompression
 * @param lastMillis the stamp of the last event read
 * @param compressedBytes the length of a compressed copy that was read to its end, or 0
 * @param seenMillis when a file last held this log
 */
public record Bookmark(
    String head, long offset, long line, long lastMillis, long compressedBytes, long seenMillis) {}
