package io.polyspline.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the address that a scheduler granted into the number by which CUDA knows the device in this process. They
 * differ when {@code CUDA_VISIBLE_DEVICES} is set, as under Slurm: CUDA then counts along that list.
 *
 * @param listed the variable's value, or null if it is not set
 */
public record VisibleGpus(@Nullable String listed) {
    /** Those of this process. */
    public static VisibleGpus ofProcess() {
        return new VisibleGpus(System.getenv("CUDA_VISIBLE_DEVICES"));
    }

    /** The address of each of the devices that CUDA has counted. */
    public List<String> addresses(int count) {
        return listed == null
                ? IntStream.range(0, count).mapToObj(String::valueOf).toList()
                : entries().stream().limit(count).toList();
    }

    /** The address of CUDA's device 0. */
    public String firstAddress() {
        return entries().stream().findFirst().orElse("0");
    }

    /**
     * CUDA's number for an address.
     *
     * @throws DeviceException if this process cannot see it
     */
    public int ordinal(String address) {
        List<String> entries = entries();
        if (entries.contains(address)) {
            return entries.indexOf(address);
        }
        if (listed == null && !isIndex(address)) {
            throw new DeviceException("The GPU address '" + address + "' is not a device index. Use"
                    + " deploy/find-gpus.sh as the discovery script, or list the address in CUDA_VISIBLE_DEVICES.");
        }
        // A container may list its devices by UUID, while nvidia-smi in it counts them from 0.
        boolean countsUuids = entries.stream().noneMatch(VisibleGpus::isIndex)
                && isIndex(address)
                && Integer.parseInt(address) < entries.size();
        if (listed != null && !countsUuids) {
            throw new DeviceException("GPU " + address + " is hidden from this process by CUDA_VISIBLE_DEVICES='"
                    + listed + "'. Use deploy/find-gpus.sh as the discovery script, or unset the variable.");
        }
        return Integer.parseInt(address);
    }

    private List<String> entries() {
        return listed == null || listed.isBlank()
                ? List.of()
                : Arrays.stream(listed.split(",", -1)).map(String::strip).toList();
    }

    private static boolean isIndex(String address) {
        return address.matches("\\d{1,4}");
    }
}
