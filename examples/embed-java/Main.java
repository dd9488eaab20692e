import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import java.util.Arrays;

public class Main {
    /** As in build/grid.h. On a 64-bit system, a size_t is a long. */
    public interface Grid extends Library {
        int grid_inverse(double[] matrix, int ndim, long[] shape,
                         PointerByReference result, IntByReference resultNdim, PointerByReference resultShape);

        String grid_last_error();

        void grid_release(Pointer result);
    }

    static final Grid GRID = Native.load("grid", Grid.class);

    static double[][] inverse(double[][] matrix) {
        // Java keeps each row apart, and NumPy needs one block.
        int rows = matrix.length, columns = rows == 0 ? 0 : matrix[0].length;
        double[] block = new double[rows * columns];
        for (int row = 0; row < rows; row++) {
            if (matrix[row].length != columns) throw new IllegalArgumentException("the rows differ in length");
            System.arraycopy(matrix[row], 0, block, row * columns, columns);
        }

        PointerByReference data = new PointerByReference(), shape = new PointerByReference();
        IntByReference ndim = new IntByReference();
        if (GRID.grid_inverse(block, 2, new long[] {rows, columns}, data, ndim, shape) != 0)
            throw new ArithmeticException(GRID.grid_last_error());
        try {
            long[] extents = shape.getValue().getLongArray(0, ndim.getValue());
            double[][] result = new double[(int) extents[0]][];
            for (int row = 0; row < result.length; row++)
                result[row] = data.getValue().getDoubleArray(row * extents[1] * Double.BYTES, (int) extents[1]);
            return result;
        } finally {
            GRID.grid_release(data.getValue());
        }
    }

    public static void main(String[] args) {
        System.out.println(Arrays.deepToString(inverse(new double[][] {{2, 1}, {1, 1}})));
        try {
            inverse(new double[][] {{1, 2}, {2, 4}});
        } catch (ArithmeticException error) {
            System.out.println(error.getMessage().substring(error.getMessage().lastIndexOf('\n') + 1));
        }
    }
}
