// SPDX-License-Identifier: GPL-2.0
/* Print the round trip between ranks 0 and 1, while the others wait at a barrier. */

#include <mpi.h>
#include <stdio.h>

#define ROUNDS	50

static void play(int rank)
{
	char ball = 0;

	for (int round = 0; round < ROUNDS && rank < 2; round++) {
		if (rank == 0)
			MPI_Send(&ball, 1, MPI_CHAR, 1, 0, MPI_COMM_WORLD);
		MPI_Recv(&ball, 1, MPI_CHAR, !rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
		if (rank == 1)
			MPI_Send(&ball, 1, MPI_CHAR, 0, 0, MPI_COMM_WORLD);
	}
}

int main(int argc, char **argv)
{
	int rank, ranks;
	double began;

	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &ranks);
	/* The first rounds connect. */
	MPI_Barrier(MPI_COMM_WORLD);
	play(rank);
	began = MPI_Wtime();
	play(rank);
	if (rank == 0)
		printf("%d ranks: %.0f ns\n", ranks, (MPI_Wtime() - began) * 1e9 / ROUNDS);
	MPI_Barrier(MPI_COMM_WORLD);
	return MPI_Finalize();
}
