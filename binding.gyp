{
  # FEASTOL_WERROR=1 makes warnings errors. FEASTOL_SANITIZE takes a value for -fsanitize.
  "variables": {
    "werror": "<!(node -p \"process.env.FEASTOL_WERROR || 0\")",
    "sanitize": "<!(node -p \"process.env.FEASTOL_SANITIZE || 'none'\")",
    # The error bounds count each rounding, so the compiler may not fuse a*b+c.
    "unix_flags": ["-O3", "-ffp-contract=off", "-fvisibility=hidden", "-Wall", "-Wextra"],
  },
  "target_defaults": {
    "cflags_cc": ["<@(unix_flags)"],
    "cflags_cc!": ["-fno-exceptions"],
    "cflags!": ["-fno-exceptions", "-fno-omit-frame-pointer"],
    "xcode_settings": {
      "OTHER_CPLUSPLUSFLAGS": ["<@(unix_flags)"],
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "MACOSX_DEPLOYMENT_TARGET": "11.0",
    },
    "msvs_settings": {"VCCLCompilerTool": {"ExceptionHandling": 1, "AdditionalOptions": ["/fp:precise"]}},
    "conditions": [
      ["OS == 'win'", {"defines!": ["_HAS_EXCEPTIONS=0"], "defines": ["NOMINMAX"]}],
      ["target_arch == 'x64'", {"defines": ["FEASTOL_X64"]}],
      ["target_arch == 'arm64'", {"defines": ["FEASTOL_ARM64"]}],
      ["werror == 1", {"cflags_cc": ["-Werror"]}],
      ["sanitize != 'none'", {
        "cflags_cc": ["-fsanitize=<(sanitize)", "-fno-sanitize-recover=all", "-O1", "-g1"],
        "ldflags": ["-fsanitize=<(sanitize)"],
      }],
    ],
  },
  "targets": [
    {
      "target_name": "feastol",
      "sources": [
        "native/addon.cc",
        "native/dispatch.cc",
        "native/job.cc",
        "native/judge.cc",
        "native/pages.cc",
        "native/worker-pool.cc",
        "native/inflate/binding.cc",
        "native/inflate/inflater.cc",
        "native/isa/portable.cc",
        "native/isa/portable-cones.cc",
        "native/isa/portable-scan.cc",
        "native/scan/binding.cc",
        "native/scan/task-pool.cc",
      ],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "conditions": [
        ["target_arch == 'x64'", {"dependencies": ["avx2", "avx512"]}],
        ["target_arch == 'arm64'", {"sources": ["native/isa/neon.cc", "native/isa/neon-cones.cc", "native/isa/neon-scan.cc"]}],
      ],
    },
  ],
  # The wider instruction sets are enabled in their own files only, and chosen at run time.
  "conditions": [
    ["target_arch == 'x64'", {
      "targets": [
        {
          "target_name": "avx2",
          "type": "static_library",
          "sources": ["native/isa/avx2.cc", "native/isa/avx2-cones.cc", "native/isa/avx2-scan.cc"],
          "cflags_cc": ["-mavx2", "-mfma", "-mbmi", "-mbmi2"],
          "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]},
          "msvs_settings": {"VCCLCompilerTool": {"AdditionalOptions": ["/arch:AVX2"], "WholeProgramOptimization": "false"}},
        },
        {
          "target_name": "avx512",
          "type": "static_library",
          "sources": ["native/isa/avx512.cc", "native/isa/avx512-cones.cc", "native/isa/avx512-scan.cc"],
          "cflags_cc": ["-mavx512f", "-mavx512dq", "-mavx512bw", "-mbmi", "-mbmi2"],
          "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["-mavx512f", "-mavx512dq", "-mavx512bw", "-mbmi", "-mbmi2"]},
          "msvs_settings": {"VCCLCompilerTool": {"AdditionalOptions": ["/arch:AVX512"], "WholeProgramOptimization": "false"}},
        },
      ],
    }],
  ],
}
