#pragma once

// Marks code that the host and the device share.
#ifdef __CUDACC__
#define KPERC_HOST_DEVICE __host__ __device__ __forceinline__
#else
#define KPERC_HOST_DEVICE inline
#endif
