package io.hdfslbm.datanode;

import io.hdfslbm.profile.Release;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanException;
import javax.management.MBeanInfo;
import javax.management.ReflectionException;
import org.jspecify.annotations.Nullable;

/**
 * The plugin's part of the JMX page. The blocks are in attributes that it does not list, so that a
 * monitoring system which fetches the whole page does not pay for them. Nothing can be set or
 * reset.
 */
public final class ReadsBean implements DynamicMBean {
  /** The DataNode's transfer port follows. */
  public static final String PREFIX = "Hadoop:service=DataNode,name=LbmReads-";

  public static final String RELEASE = "Release";
  public static final String NODE = "DatanodeUuid";
  public static final String DISKS = "Disks";

  /** The version of the answer for blocks. */
  public static final int FORMAT = 1;

  /** An answer names no more blocks than this. */
  public static final int MOST_BLOCKS = HeavyBlocks.KEPT;

  private static final Pattern BLOCKS =
      Pattern.compile("Top(\\d{1,9})InLast(\\d{1,9})s(?:Of(.+))?");

  private final ReadCounter counter;

  ReadsBean(ReadCounter counter) {
    this.counter = counter;
  }

  /**
   * The name of the attribute with the blocks that cost most in the last seconds, of this block
   * pool or of any.
   */
  public static String blocks(int most, long seconds, @Nullable String pool) {
    return "Top"
        + most
        + "InLast"
        + Math.min(seconds, 999_999_999)
        + "s"
        + (pool == null ? "" : "Of" + pool);
  }

  /** One answer at a time, which bounds the memory that they take. */
  @Override
  public synchronized Object getAttribute(String name)
      throws AttributeNotFoundException, MBeanException {
    Matcher blocks = BLOCKS.matcher(name);
    try {
      if (blocks.matches()) {
        return ReadsJson.ofBlocks(
            counter,
            TimeUnit.SECONDS.toMillis(Long.parseLong(blocks.group(2))),
            Math.min(MOST_BLOCKS, Integer.parseInt(blocks.group(1))),
            blocks.group(3));
      }
      switch (name) {
        case RELEASE:
          return Release.VERSION;
        case NODE:
          return Objects.toString(counter.node(), "");
        case DISKS:
          return ReadsJson.ofDisks(counter);
        default:
          throw new AttributeNotFoundException(name);
      }
    } catch (IOException e) {
      throw new MBeanException(e);
    }
  }

  @Override
  public AttributeList getAttributes(String[] names) {
    AttributeList found = new AttributeList();
    for (String name : names) {
      try {
        found.add(new Attribute(name, getAttribute(name)));
      } catch (JMException e) {
        // JMX wants such an attribute left out.
      }
    }
    return found;
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    return new MBeanInfo(
        getClass().getName(),
        "The reads that hdfs-lbm has counted on this DataNode",
        Stream.of(RELEASE, NODE, DISKS)
            .map(
                name ->
                    new MBeanAttributeInfo(name, String.class.getName(), name, true, false, false))
            .toArray(MBeanAttributeInfo[]::new),
        null,
        null,
        null);
  }

  @Override
  public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
    throw new AttributeNotFoundException(attribute.getName() + " cannot be set");
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    return new AttributeList();
  }

  @Override
  public Object invoke(String action, Object[] arguments, String[] signature)
      throws ReflectionException {
    throw new ReflectionException(new NoSuchMethodException(action));
  }
}
