package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lz4.Lz4HadoopStreams;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.snappy.SnappyHadoopStreams;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.zip.DataFormatException;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;

/**
 * The compressions of Hadoop and of the usual tools, known by their first bytes. Hadoop's own
 * codecs go by file name, and two of them need libraries that a host may lack.
 */
enum Codec {
  GZIP,
  DEFLATE,
  ZIP,
  BZIP2,
  ZSTANDARD,
  LZ4_FRAMES,
  SNAPPY_FRAMES,
  /** Hadoop's Snappy or LZ4: blocks that each start with two lengths. */
  HADOOP_BLOCKS;

  /** Hadoop writes blocks of 256 KiB. Printable text, read as a length, exceeds this. */
  private static final int LARGEST_BLOCK = 8 << 20;

  /**
   * Recognises the first eight bytes.
   *
   * @throws IOException for a compression that cannot be read here
   */
  static Optional<Codec> of(byte[] head) throws IOException {
    String hex = HexFormat.of().formatHex(head);
    for (Map.Entry<String, String> other :
        Map.of("fd377a585a00", "xz", "894c5a4f", "LZO").entrySet()) {
      if (hex.startsWith(other.getKey())) {
        throw new IOException(
            "it is compressed with " + other.getValue() + ", and must be unpacked first");
      }
    }
    if (hex.startsWith("1f8b")) {
      return Optional.of(GZIP);
    } else if (hex.matches("78(01|9c|da|5e).*")) {
      return Optional.of(DEFLATE);
    } else if (hex.matches("425a683[1-9](3141|1772).*")) {
      return Optional.of(BZIP2);
    } else if (hex.startsWith("504b0304")) {
      return Optional.of(ZIP);
    } else if (hex.startsWith("28b52ffd")) {
      return Optional.of(ZSTANDARD);
    } else if (hex.startsWith("04224d18")) {
      return Optional.of(LZ4_FRAMES);
    } else if (hex.startsWith("ff060000734e6150")) {
      return Optional.of(SNAPPY_FRAMES);
    }
    return head.length == Long.BYTES && isBlockLength(head, 0) && isBlockLength(head, Integer.BYTES)
        ? Optional.of(HADOOP_BLOCKS)
        : Optional.empty();
  }

  InputStream expand(BufferedInputStream in) throws IOException {
    return switch (this) {
      case GZIP -> new GzipCompressorInputStream(in, true);
      case DEFLATE -> new Deflated(in);
      case ZIP -> new Unzipped(in);
      case BZIP2 -> new BZip2CompressorInputStream(in, true);
      case ZSTANDARD -> new ZstdInputStream(in);
      case LZ4_FRAMES -> new FramedLZ4CompressorInputStream(in, true);
      case SNAPPY_FRAMES -> new FramedSnappyCompressorInputStream(in);
      case HADOOP_BLOCKS ->
          isSnappy(in)
              ? new SnappyHadoopStreams().createInputStream(in)
              : new Lz4HadoopStreams().createInputStream(in);
    };
  }

  private static boolean isBlockLength(byte[] head, int at) {
    int length = ByteBuffer.wrap(head).getInt(at);
    return length > 0 && length <= LARGEST_BLOCK;
  }

  /** Nothing tells the two apart but whether the first block can be read. */
  private static boolean isSnappy(BufferedInputStream in) throws IOException {
    in.mark(Long.BYTES + LARGEST_BLOCK);
    try {
      ByteBuffer lengths = ByteBuffer.wrap(in.readNBytes(Long.BYTES));
      byte[] text = new byte[lengths.getInt()];
      byte[] block = in.readNBytes(lengths.getInt());
      return new SnappyDecompressor().decompress(block, 0, block.length, text, 0, text.length) > 0;
    } catch (MalformedInputException | IllegalArgumentException notSnappy) {
      return false;
    } finally {
      in.reset();
    }
  }

  /** The files of an archive, one after another, with a line break between them. */
  private static final class Unzipped extends ZipInputStream {
    Unzipped(InputStream in) throws IOException {
      super(in, ISO_8859_1);
      if (getNextEntry() == null) {
        throw new EOFException("the zip archive is cut short");
      }
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int read = super.read(buffer, offset, length);
      if (read >= 0 || getNextEntry() == null) {
        return read;
      }
      buffer[offset] = '\n';
      return 1;
    }
  }

  /** Reads on into a further stream, as joining files leaves one. */
  private static final class Deflated extends InflaterInputStream {
    Deflated(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      try {
        while (length > 0) {
          int read = inf.inflate(buffer, offset, length);
          if (read > 0) {
            return read;
          } else if (inf.needsDictionary()) {
            throw new IOException("its compressed data is damaged");
          } else if (!inf.finished()) {
            fill();
          } else if (!startNext()) {
            return -1;
          }
        }
        return 0;
      } catch (DataFormatException e) {
        throw new IOException("its compressed data is damaged", e);
      }
    }

    private boolean startNext() throws IOException {
      int left = inf.getRemaining();
      System.arraycopy(buf, len - left, buf, 0, left);
      len = left > 0 ? left : Math.max(0, in.read(buf));
      if (len > 0) {
        inf.reset();
        inf.setInput(buf, 0, len);
      }
      return len > 0;
    }
  }
}
