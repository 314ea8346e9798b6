// The second table of speed_targets: whole runs of kperc on one thread, each beside the nearest
// fast job or beside another program.
#pragma once

#include <string>
#include <vector>

namespace kperc::bench {

struct JobPair {
  std::string name;
  // kperc's arguments. `{ranked}` and `{needs}` stand for files on the nodes of ER.
  std::string job;
  std::string beside;
  // The ratio of their times that one thread with AVX2 is held to; zero for none.
  double at_most = 0;
  // If given, `beside` is for this program of bench/, which prints its seconds for one of the job's
  // `samples`.
  std::string program;
  double samples = 1;
};

inline std::vector<JobPair> job_pairs() {
  const std::string er = " --model er -N 1e5 -c 10";
  const std::string point = " -p 0.7 -q 0.1 -R 4096";
  const std::string curve = " -p 0:1:0.01 -q 0.1 -R 256";
  const std::string easy = "simulate -K 3" + er + point;
  const std::string along_p = "simulate -K 3" + er + curve;
  const std::string one_k = " -K 3 -p 0.7 -q 0.1";
  const std::string along_c = "simulate --model er -N 1e5 -c 0:10:0.1 -R 256" + one_k;
  const std::string adaptive = "simulate --attack adaptive-degree -p 0.7 -q 0.1 -R 128" + er;
  const std::string tiny = "simulate --model er -N 60 -c 10 --instances 8000" + one_k;
  const std::string fresh = "simulate -N 1e5 -R 1 --instances 40" + one_k;
  const std::string fresh_er = fresh + " --model er -c 10";
  const std::string large = "simulate --model er -N 1e6 -c 10 -R 1" + one_k;
  const std::string mutual = "simulate --model er -N 1e5 -c 5 --layers 2 --mutual -R 1024";
  std::vector<JobPair> all{
      {"attack-degree", easy + " --attack degree", easy, 3},
      {"attack-coreness", easy + " --attack coreness", easy, 3},
      {"attack-ranked", easy + " --attack ranked:{ranked}", easy, 1.3},
      {"adaptive-eight-k", adaptive + " -K 1:8:1", adaptive + " -K 3", 1.5},
      {"tiny-five", tiny + " -R 5", tiny + " -R 4", 2},
      {"tiny-attack", tiny + " -R 1 --attack degree", tiny + " -R 1", 3},
      {"fresh-scheme", fresh_er + " --scheme degree", fresh_er, 2},
      {"c-curve", along_c, along_p, 2.5},
      {"rho-curve", "simulate --rho 0:1:0.01 -R 256" + er + one_k, along_p, 2.5},
      {"c-curve-attack", along_c + " --attack degree", along_p + " --attack degree", 4},
      {"exact-curve", along_p + " --sampling exact", along_p, 1.5},
      {"long-curve", "simulate -K 3 -p 0:1:0.0025 -q 0.1 -R 256" + er,
       "simulate -K 3 -p 0:1:0.004 -q 0.1 -R 256" + er, 1.8},
      {"fresh-rr", fresh + " --model rr --degree 10", fresh_er, 3},
      {"fresh-sf", fresh + " --model sf --gamma 2.5 --kmin 4", fresh_er, 3},
      {"fresh-static", fresh + " --model static --gamma 2.5 -c 10", fresh_er, 2.5},
      {"one-large-graph", large, large + " --instances 2", 0.8},
      {"rewire", "simulate --rewire -R 1024" + er + one_k, "simulate -R 1024" + er + one_k, 15},
      {"square-128", "scaling --model square -K 0 -L 128 --instances 500", "128 500", 0.85,
       "newman_ziff", 500},
      {"square-1024", "scaling --model square -K 0 -L 1024 --instances 10", "1024 10", 0.85,
       "newman_ziff", 10},
      {"mutual-above", mutual + " -K 0 -p 0.7", "1e5 5 0 0.7 0 16", 0.05, "plain_mutual", 1024},
      {"mutual-below", mutual + " -K 0 -p 0.35", "1e5 5 0 0.35 0 16", 0.05, "plain_mutual", 1024},
      {"mutual-core", mutual + " -K 2 -p 0.9 -q 0.1", "1e5 5 2 0.9 0.1 16", 0.05, "plain_mutual",
       1024},
      {"mutual-jump", mutual + " -K 0 -p 0.491", "1e5 5 0 0.491 0 4", 0, "plain_mutual", 1024},
      {"cascade", "cascade -K 3" + er + point, easy, 3},
      {"measures", easy + " --measure duration,corona,chi", easy, 3},
      {"measures-curve", along_p + " --measure corona,chi", along_p, 3}};
  // Each has as many links as ER, and a core of like size.
  const std::vector<std::pair<std::string, std::string>> rules{
      {"other-k", " -K 2 --other-K 4 -f 0.3" + er},
      {"share", " -K 1 --share 0.25" + er},
      {"node-k", " -K 3 --node-K {needs}" + er},
      {"layers", " -K 1 --layers 2 --model er -N 1e5 -c 5"},
      {"directed", " -K 1 --directed --model er -N 1e5 -c 5"}};
  for (const auto& [name, options] : rules) {
    const std::string job = "simulate" + options;
    all.push_back({name, job + point, easy, 1.5});
    all.push_back({name + "-curve", job + curve, along_p, 1.5});
  }
  return all;
}

}  // namespace kperc::bench
