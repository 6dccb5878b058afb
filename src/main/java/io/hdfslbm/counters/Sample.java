package io.hdfslbm.counters;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * One DataNode's running totals at one moment. They start again when it restarts.
 *
 * @param reads {@code ReadBlockOpNumOps}
 * @param bytes {@code BytesRead}, which leaves out the reads that a client abandoned
 * @param packets {@code SendDataPacketTransferNanosNumOps}, which has those too
 * @param readMillis {@code TotalReadTime}, or 0 if it was not recorded
 * @param heartbeats {@code HeartbeatsNumOps}, or 0 if it was not recorded. It rises on an idle node
 *     too, and so tells a fresh page from a cached one.
 * @param packetBytes the size of this node's packets
 * @param clientNanos how long the latest packets waited for their clients, on average
 * @param fileNanos how long they took to be copied from their files
 * @param memory that of its host in bytes, or 0 if it was not recorded
 * @param disks empty unless the node has several, and times its file I/O or has the plugin
 */
public record Sample(
    String node,
    long timeMillis,
    long reads,
    long bytes,
    long packets,
    long readMillis,
    long heartbeats,
    long packetBytes,
    long clientNanos,
    long fileNanos,
    long memory,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Disk> disks) {

  /**
   * One disk's totals.
   *
   * @param opens a count that rises with each read, such as that of the files opened
   * @param packets those that were timed, which may be a sample of all
   * @param millisPerPacket the mean of the latest, from Hadoop's profiling
   * @param micros the time of them all, from the plugin. One of the two is 0.
   */
  public record Disk(
      String volume,
      String type,
      long opens,
      long packets,
      double millisPerPacket,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) long micros) {}

  public static final String READS = "ReadBlockOpNumOps";
  public static final String BYTES = "BytesRead";
  static final String PACKETS = "SendDataPacketTransferNanosNumOps";
  static final String READ_MILLIS = "TotalReadTime";
  static final String CLIENT_NANOS = "SendDataPacketBlockedOnNetworkNanosAvgTime";
  static final String FILE_NANOS = "SendDataPacketTransferNanosAvgTime";
  public static final String MEMORY = "TotalPhysicalMemorySize";
  private static final String HEARTBEATS = "HeartbeatsNumOps";

  /** Those without which a sample says nothing. */
  public static final List<String> TOTALS = List.of(READS, BYTES, PACKETS);

  /** A packet is this large, or as large as {@code io.file.buffer.size} if that is more. */
  public static final long LEAST_PACKET_BYTES = 64 << 10;

  public Sample {
    packetBytes = Math.max(LEAST_PACKET_BYTES, packetBytes);
    disks = List.copyOf(disks);
  }

  /** Takes the figures by Hadoop's names for them. */
  public static Sample of(
      String node, long timeMillis, ToLongFunction<String> figure, long packetBytes, long memory) {
    return new Sample(
        node,
        timeMillis,
        figure.applyAsLong(READS),
        figure.applyAsLong(BYTES),
        figure.applyAsLong(PACKETS),
        figure.applyAsLong(READ_MILLIS),
        figure.applyAsLong(HEARTBEATS),
        packetBytes,
        figure.applyAsLong(CLIENT_NANOS),
        figure.applyAsLong(FILE_NANOS),
        Math.max(0, memory),
        List.of());
  }

  public Sample with(List<Disk> newDisks) {
    return with(node, newDisks);
  }

  Sample from(String otherNode) {
    return with(otherNode, disks);
  }

  private Sample with(String newNode, List<Disk> newDisks) {
    return new Sample(
        newNode,
        timeMillis,
        reads,
        bytes,
        packets,
        readMillis,
        heartbeats,
        packetBytes,
        clientNanos,
        fileNanos,
        memory,
        newDisks);
  }

  boolean continues(Sample earlier) {
    return reads >= earlier.reads && bytes >= earlier.bytes && packets >= earlier.packets;
  }

  boolean hasTotalsOf(Sample other) {
    return continues(other) && other.continues(this);
  }

  /** Whether it is known to be the same page, from the DataNode's cache. */
  boolean repeats(Sample earlier) {
    return heartbeats > 0 && heartbeats == earlier.heartbeats && hasTotalsOf(earlier);
  }
}
