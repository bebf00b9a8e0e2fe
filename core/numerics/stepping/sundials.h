/* All that differs between SUNDIALS 6 and 7. The rest of the code is written as for 7. */
#ifndef CORE_NUMERICS_STEPPING_SUNDIALS_H
#define CORE_NUMERICS_STEPPING_SUNDIALS_H

#include <arkode/arkode_arkstep.h>
#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_sparse.h>

#if SUNDIALS_VERSION_MAJOR == 6 || (SUNDIALS_VERSION_MAJOR == 7 && SUNDIALS_VERSION_MINOR == 0)
#define ARKodeEvolve ARKStepEvolve
#define ARKodeFree ARKStepFree
#define ARKodeGetNonlinearSystemData ARKStepGetNonlinearSystemData
#define ARKodeGetReturnFlagName ARKStepGetReturnFlagName
#define ARKodeReset ARKStepReset
#define ARKodeSetStagePredictFn ARKStepSetStagePredictFn
#define ARKodeSetDeduceImplicitRhs ARKStepSetDeduceImplicitRhs
#define ARKodeSetFixedStep ARKStepSetFixedStep
#define ARKodeSetInterpolantDegree ARKStepSetInterpolantDegree
#define ARKodeSetInterpolantType ARKStepSetInterpolantType
#define ARKodeSetNonlinearSolver ARKStepSetNonlinearSolver
#define ARKodeSetUserData ARKStepSetUserData
#define ARKodeWFtolerances ARKStepWFtolerances
#endif

#ifndef SUN_CSR_MAT
#define SUN_CSR_MAT CSR_MAT
#endif

/* By default SUNDIALS prints its errors. We report its return codes instead. */
#if SUNDIALS_VERSION_MAJOR == 6
#define sundials_new_context(context) SUNContext_Create(NULL, context)
#define sundials_silence_arkode(memory) ARKStepSetErrFile(memory, NULL)
#define sundials_silence_ida(memory) IDASetErrFile(memory, NULL)
#else
#define sundials_new_context(context)                                                              \
    (SUNContext_Create(SUN_COMM_NULL, context) || SUNContext_ClearErrHandlers(*(context)))
#define sundials_silence_arkode(memory) 0
#define sundials_silence_ida(memory) 0
#endif

#endif
