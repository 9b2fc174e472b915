# Copy this file to keypool.yaml. The file is optional, as is every setting in it.
# docs/configuration.md describes them all. ${NAME} takes a value from the environment or .env.

# The providers whose keys the pool takes. Without this section: openai and anthropic.
providers:
  openai: {}
  anthropic: {}
  # Also google, openrouter, deepseek, groq, dashscope, azure, bedrock and ollama: see docs/providers.md.
  # lab:
  #   type: openai-compatible # or openai-responses, anthropic-compatible, or a preset's name
  #   base_url: ${LAB_URL}
  #   donations: false # the operator's keys only
  #   needs_key: false # for a server that takes no key
# The names that callers pick, each with its targets in order of preference.
# Without this section, each provider offers one cheap model.
models:
  fast:
    targets:
      - { provider: openai, model: gpt-5.4-mini }
      - { provider: anthropic, model: claude-haiku-4-5 }
default_model: fast

# The values below are the defaults.
pool:
  strategy: most-remaining
  max_output_tokens: 4096
  queue_size: 2000
  queue_timeout_seconds: 30
  idle_timeout_seconds: 60
  request_timeout_seconds: 600

# Checked, but not enforced in this version.
members:
  daily_tokens: 100k
  requests_per_minute: 6
  donor_multiplier: 3
