package io.hdfslbm.demo;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.StandardMBean;

/**
 * Has every DataNode of this JVM show so much memory on its JMX page, as a host of its own would.
 */
public final class HostMemory implements AutoCloseable {
  /** The one attribute of the operating system's bean that hdfs-lbm asks for. */
  public interface Bean {
    long getTotalPhysicalMemorySize();
  }

  HostMemory(long bytes) {
    Bean host = () -> bytes;
    show(new StandardMBean(host, Bean.class, true));
  }

  @Override
  public void close() {
    show(ManagementFactory.getOperatingSystemMXBean());
  }

  private static void show(Object bean) {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name = ManagementFactory.getOperatingSystemMXBean().getObjectName();
    try {
      server.unregisterMBean(name);
      server.registerMBean(bean, name);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }
}
