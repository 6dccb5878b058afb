package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.rule.Spread;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;

/** What the NameNode loads from the built jar. */
class BytecodeIT {
  private static final int JAVA_8 = 52;

  @Test
  void allThatThePoliciesReachIsJava8AndNeedsOnlyWhatHadoopShips() throws IOException {
    try (JarFile jar = new JarFile("target/hdfs-lbm.jar")) {
      JavaClasses classes = new ClassFileImporter().importJar(jar);
      Set<String> reached = new TreeSet<>();
      Deque<JavaClass> next =
          new ArrayDeque<>(
              List.of(
                  classes.get(LbmBlockPlacementPolicy.class),
                  classes.get(LbmStripedBlockPlacementPolicy.class)));
      while (!next.isEmpty()) {
        JavaClass type = next.remove().getBaseComponentType();
        if (!type.isPrimitive() && reached.add(type.getName()) && classes.contain(type.getName())) {
          type.getDirectDependenciesFromSelf()
              .forEach(dependency -> next.add(dependency.getTargetClass()));
        }
      }

      assertThat(reached).contains(Spread.class.getName(), ProfileFile.class.getName());
      for (String name : reached) {
        JarEntry entry = jar.getJarEntry(name.replace('.', '/') + ".class");
        if (entry == null) {
          assertThat(name)
              .matches(
                  "(java|org\\.apache\\.hadoop|org\\.slf4j|com\\.fasterxml\\.jackson\\.core|org\\.jspecify\\.annotations)\\..*");
        } else {
          assertThat(ByteBuffer.wrap(jar.getInputStream(entry).readNBytes(8)).getShort(6))
              .as(name)
              .isEqualTo((short) JAVA_8);
        }
      }
    }
  }
}
