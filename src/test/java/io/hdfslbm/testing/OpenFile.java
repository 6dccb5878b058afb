package io.hdfslbm.testing;

import com.google.common.collect.ImmutableSetMultimap;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/** A stream that stays open on a file, and checks every byte that it reads. */
public final class OpenFile implements Closeable {
  /** What a stream says when it cannot decode. Hadoop 3.5.0 may trip over its own null decoder. */
  public static final String TOO_FEW_BLOCKS =
      "(?s).*(missing blocks|Stream closed|decoder. is null).*";

  /** A read that failed, and what its stream believed by then. */
  public static final class Failure extends IOException {
    private static final long serialVersionUID = 1;
    public final String path;
    public final Instant opened;

    /** By each group's id, the ids of those of its holders that the stream took for dead. */
    public final ImmutableSetMultimap<Long, String> deadHolders;

    Failure(OpenFile stream, Exception cause) {
      super(cause.getMessage(), cause);
      path = stream.path;
      opened = stream.opened;
      deadHolders = stream.deadHolders();
    }
  }

  private final String path;
  private final byte[] content;
  private final boolean positional;
  private final Instant opened = Instant.now();
  private final FSDataInputStream in;

  public OpenFile(FileSystem fs, String path, byte[] content, boolean positional)
      throws IOException {
    this.path = path;
    this.content = content;
    this.positional = positional;
    in = fs.open(LiveCluster.path(path));
  }

  public DFSInputStream client() {
    return (DFSInputStream) in.getWrappedStream();
  }

  /** Reads that many bytes, or up to the end of the file. */
  public void read(int offset, int length) throws IOException {
    byte[] read = new byte[Math.min(length, content.length - offset)];
    try {
      if (positional) {
        in.readFully(offset, read);
      } else {
        in.seek(offset);
        in.readFully(read);
      }
    } catch (IOException | NullPointerException e) {
      throw new Failure(this, e);
    }
    if (!Arrays.equals(read, 0, read.length, content, offset, offset + read.length)) {
      throw new AssertionError(path + " has wrong bytes after offset " + offset);
    }
  }

  /** Reads the whole file in pieces of this length, in a shuffled order. */
  public void readAll(int piece, Random random) throws IOException {
    List<Integer> offsets =
        IntStream.iterate(0, offset -> offset < content.length, offset -> offset + piece)
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(offsets, random);
    for (int offset : offsets) {
      read(offset, piece);
    }
  }

  /** The ids of the nodes that the stream takes for dead. */
  public Set<String> deadNodes() {
    try {
      return ((Map<?, ?>) FieldUtils.readField(client(), "deadNodes", true))
          .keySet().stream()
              .map(node -> ((DatanodeInfo) node).getDatanodeUuid())
              .collect(Collectors.toSet());
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private ImmutableSetMultimap<Long, String> deadHolders() {
    Set<String> dead = deadNodes();
    try {
      return ((LocatedBlocks) FieldUtils.readField(client(), "locatedBlocks", true))
          .getLocatedBlocks().stream()
              .collect(
                  ImmutableSetMultimap.flatteningToImmutableSetMultimap(
                      group -> group.getBlock().getBlockId(),
                      group ->
                          Arrays.stream(group.getLocations())
                              .map(DatanodeInfo::getDatanodeUuid)
                              .filter(dead::contains)));
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
