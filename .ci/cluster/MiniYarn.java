import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** Runs a resource manager and a node manager, with the settings on the class path, until it is killed. */
final class MiniYarn {
    public static void main(String[] args) throws Exception {
        MiniYARNCluster cluster = new MiniYARNCluster("yarn", 1, 1, 1);
        cluster.init(new YarnConfiguration());
        cluster.start();
        System.out.println("YARN has started");
        Thread.currentThread().join();
    }
}
